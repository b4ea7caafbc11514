using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>In the group a:b, a level of a whose b is always blank, as a control's dose is, is a cell named by a alone.</summary>
internal sealed class ControlCells : RowSource
{
    private readonly Table table;
    private readonly IEnumerator<Row> rows;
    private readonly List<LevelColumn> parts;
    private readonly bool[] hasDecimalCommas;
    private readonly bool[] isKept;

    // For each level of the first part, which parts it has.
    private readonly Dictionary<string, bool[]> partsOf = [];
    private readonly HashSet<string> cells = [];
    private string cell = "";

    private ControlCells(Table table, List<Column> group)
    {
        this.table = table;
        rows = table.Rows().GetEnumerator();
        parts = group.ConvertAll(table.Levels);
        hasDecimalCommas = [.. group.Select(table.HasDecimalCommas)];
        Names = new string[table.Width];
        Array.Fill(Names, "");
        table.Columns.ForEach(column => Names[column.Index] = column.IsNamed && !group.Contains(column) ? column.Name : "");
        isKept = new bool[table.Width];
        table.Columns.ForEach(column => isKept[column.Index] = !group.Contains(column));
        Names[group[0].Index] = string.Join(':', group.Select(column => column.Name));
        foreach (StoredRow row in table.FirstRows)
        {
            if (parts[0].Read(row) is string level)
            {
                partsOf[level] = [.. parts.Select((part, place) => partsOf.GetValueOrDefault(level)?[place] == true || part.Read(row) is not null)];
            }
        }
    }

    public override string[] Names { get; }

    public override char? Delimiter => table.Source.Delimiter;

    /// <summary>The table with one column of cells in place of the group's, or the same table if no level lacks a part.</summary>
    public static Table Join(Table table, string name)
    {
        ReadOptions options = table.Options;
        if (options is not { Group: string named, Model: null, Layout: not Layout.Wide } || !named.Contains(':')
            || table.FindGroup(named) is not [_, _, ..] group || group.Exists(column => column.IsEmpty) || group.Distinct().Count() < group.Count)
        {
            return table;
        }

        var cells = new ControlCells(table, group);
        if (!cells.partsOf.Values.Any(has => has.Contains(false)))
        {
            return table;
        }

        for (int part = 1; part < group.Count; part++)
        {
            List<string> lacking = [.. cells.partsOf.Where(level => !level.Value[part]).Select(level => level.Key)];
            if (lacking.Count > 0)
            {
                table.Remarks.Note($"{Quote(group[part].Name)} is always blank for {Listing(lacking)}, so {(lacking.Count == 1 ? "that cell is" : "those cells are")} named without it.");
            }
        }

        return new Table(cells, name, options with { Group = cells.Names[group[0].Index] }, table.Remarks);
    }

    public override bool IsReshaped => true;

    public override bool HoldsHeaders(int column) => column == parts[0].Column.Index || table.Source.HoldsHeaders(column);

    public override bool HoldsLevels(int column) => table.Source.HoldsLevels(column);

    public override Core.SurveyedAs PartOf(int column) => table.Source.PartOf(column);

    public override bool IsTypedNumber(int column) => rows.Current.IsTypedNumber(column);

    public override bool IsMergedCopy(int column) => rows.Current.IsMergedCopy(column);

    public override bool MoveNext()
    {
        if (!rows.MoveNext())
        {
            parts.ForEach(part => part.RequireNoMissingCode([.. cells.SelectMany(name => name.Split(':')).Distinct().Where(part.HasRead)], mayBeNumbered: true));
            return false;
        }

        (Number, Count, Origin) = (rows.Current.Number, Math.Min(rows.Current.Count, table.Width), rows.Current.Origin);
        cell = NameOfCell([.. parts.Select((part, place) => hasDecimalCommas[place] ? part.Read(rows.Current)?.Replace(',', '.') : part.Read(rows.Current))]);
        cells.Add(cell);
        return true;
    }

    protected override ReadOnlySpan<char> Cell(int column) =>
        column == parts[0].Column.Index ? cell : isKept[column] ? rows.Current[column] : default;

    /// <summary>Empty for a row that lacks a part which its level has elsewhere.</summary>
    private string NameOfCell(string?[] levels)
    {
        if (parts[0].Read(rows.Current) is not string first)
        {
            return "";
        }

        bool[] has = partsOf.GetValueOrDefault(first) ?? (partsOf[first] = Array.ConvertAll(levels, level => level is not null));
        if (Enumerable.Range(1, parts.Count - 1).FirstOrDefault(part => !has[part] && levels[part] is not null) is > 0 and int late)
        {
            throw Refusal.Data(
                $"Row {Digits(Number)} gives {Quote(first)} a {Quote(parts[late].Column.Name)}, but its earlier rows have none, "
                + "and were taken as a cell of their own. Fill those in, or delete them.");
        }

        return levels.Where((level, part) => has[part] && level is null).Any() ? "" : string.Join(':', levels.OfType<string>());
    }
}
