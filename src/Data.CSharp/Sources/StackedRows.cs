namespace Inference.Data;

/// <summary>One row for each line of a table and each of its stacked columns. No cell is copied.</summary>
internal sealed class StackedRows : RowSource
{
    public const string Response = "value";
    public const string Factor = "column";
    public const string Group = "group";
    public const string Line = "row";

    private const int ValuePlace = 0;
    private const int FactorPlace = 1;
    private const int FirstKept = 2;

    private readonly Table wide;
    private readonly IEnumerator<Row> lines;
    private readonly List<Column> stacked;
    private readonly List<Column> kept;

    // For independent groups, the empty cells of each since its last value. Those at the foot of a column are padding.
    private readonly long[]? gaps;
    private bool isGap;
    private int current;
    private long linesRead;
    private string lineName = "";

    public StackedRows(Table wide, List<Column> stacked, List<Column> kept, bool areGroups = false)
    {
        (this.wide, this.stacked, this.kept) = (wide, stacked, kept);
        lines = wide.Rows().GetEnumerator();
        current = stacked.Count - 1;
        gaps = areGroups ? new long[stacked.Count] : null;

        // A table's own column of that name already names its lines.
        Names = [Response, areGroups ? Group : Factor, .. kept.Select(column => column.Name), .. kept.Exists(column => column.Name == Line) ? [] : new[] { Line }];
        Count = Names.Length;
    }

    public override string[] Names { get; }

    public override char? Delimiter => wide.Source.Delimiter;

    public override bool IsReshaped => true;

    public override bool QuotesText => wide.Source.QuotesText;

    public override bool HoldsHeaders(int column) => column == FactorPlace;

    public override bool HoldsLevels(int column) => column == FactorPlace || Names[column] is Line;

    public override Core.SurveyedAs PartOf(int column) => Names[column] is Line ? Core.SurveyedAs.Line : Core.SurveyedAs.LeftOut;

    public override bool ListsLevels(int column) => column == FactorPlace && gaps is null;

    public override bool IsTypedNumber(int column) => InLine(column) is Column own && lines.Current.IsTypedNumber(own.Index);

    public override bool IsMergedCopy(int column) => InLine(column) is Column own && lines.Current.IsMergedCopy(own.Index);

    public override bool MoveNext() => gaps is null ? NextCell() : NextValueOrGap(gaps);

    protected override ReadOnlySpan<char> Cell(int column) =>
        column == ValuePlace && isGap ? default
        : InLine(column) is Column own ? lines.Current[own.Index]
        : column == FactorPlace ? stacked[current].Name
        : lineName;

    /// <summary>A value that follows empty cells shows that they were missing values, so it waits until they are given.</summary>
    private bool NextValueOrGap(long[] empty)
    {
        while (!isGap)
        {
            if (!NextCell())
            {
                return false;
            }

            // The first line is given whole, since it sets the order of the groups.
            if (linesRead == 1 || !wide.Missing.InNumbers(lines.Current[stacked[current].Index]))
            {
                break;
            }

            empty[current]++;
        }

        isGap = empty[current] > 0;
        empty[current] -= isGap ? 1 : 0;
        return true;
    }

    private bool NextCell()
    {
        if (++current == stacked.Count)
        {
            if (!lines.MoveNext())
            {
                return false;
            }

            (current, Number, lineName) = (0, lines.Current.Number, Wording.Digits(++linesRead));
        }

        Origin = (ValuePlace, stacked[current].Name);
        return true;
    }

    /// <summary>The column of the wide table that a cell comes from.</summary>
    private Column? InLine(int column) =>
        column == ValuePlace ? stacked[current] : column >= FirstKept && column - FirstKept < kept.Count ? kept[column - FirstKept] : null;
}
