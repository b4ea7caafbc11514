namespace Inference.Data;

/// <summary>One row of cells, as text.</summary>
internal abstract class Row
{
    /// <summary>The number that an editor or a spreadsheet shows beside the row.</summary>
    public long Number { get; protected set; }

    /// <summary>The line breaks inside its cells, which the number of the next row passes over.</summary>
    public int LineBreaks { get; protected set; }

    public int Count { get; protected set; }

    /// <summary>In a stacked table, the place of the value, and the name of the column that it came from.</summary>
    public (int Column, string Name)? Origin { get; protected set; }

    /// <summary>Whether a spreadsheet hides the row, or filters it out.</summary>
    public bool IsHidden { get; protected set; }

    /// <summary>A cell without its padding; empty past the end of the row.</summary>
    public ReadOnlySpan<char> this[int column] => column < Count ? CellText.Trim(Cell(column)) : default;

    /// <summary>Whether the source stores the cell as a number, so that its text has a decimal point.</summary>
    public virtual bool IsTypedNumber(int column) => false;

    /// <summary>Whether the cell only repeats the number above it, with which it is merged.</summary>
    public virtual bool IsMergedCopy(int column) => false;

    public bool IsBlankFrom(int column)
    {
        while (column < Count && this[column].IsEmpty)
        {
            column++;
        }

        return column >= Count;
    }

    public StoredRow Stored() => this as StoredRow ?? new StoredRow(this);

    protected abstract ReadOnlySpan<char> Cell(int column);
}

/// <summary>A cursor over rows, which is itself the current row.</summary>
internal abstract class RowSource : Row, IDisposable
{
    /// <summary>The column names, where the source keeps them apart from its rows.</summary>
    public virtual string[]? Names => null;

    /// <summary>The character between fields, where the source is text.</summary>
    public virtual char? Delimiter => null;

    /// <summary>Whether a column is a factor even if its levels are numbers.</summary>
    public virtual bool HoldsLevels(int column) => false;

    /// <summary>Whether a column's levels are the headers of a table, each of which is a level however it is spelled.</summary>
    public virtual bool HoldsHeaders(int column) => false;

    /// <summary>Whether the rows are made from another table, whose rows were screened.</summary>
    public virtual bool IsReshaped => false;

    public virtual bool HidesColumn(int column) => false;

    /// <summary>Whether text is in quotes and numbers are not, as R writes them.</summary>
    public virtual bool QuotesText => false;

    /// <summary>What a column is in the table's shape, should the model leave it out.</summary>
    public virtual Core.SurveyedAs PartOf(int column) => Core.SurveyedAs.LeftOut;

    /// <summary>Whether a column's levels come in an order that the user listed.</summary>
    public virtual bool ListsLevels(int column) => false;

    public abstract bool MoveNext();

    public virtual void Dispose()
    {
    }
}

/// <summary>A copy of a row, which outlives its cursor.</summary>
internal sealed class StoredRow : Row
{
    // A row may have 100,000 cells, so they share one string.
    private readonly string cells;
    private readonly int[] starts;
    private readonly bool[] typed;
    private readonly HashSet<int>? copies;

    public StoredRow(Row row)
    {
        Number = row.Number;
        Count = row.Count;
        Origin = row.Origin;
        (IsHidden, LineBreaks) = (row.IsHidden, row.LineBreaks);
        (starts, typed) = (new int[Count + 1], new bool[Count]);
        var text = new System.Text.StringBuilder();
        for (int column = 0; column < Count; column++)
        {
            starts[column + 1] = text.Append(row[column]).Length;
            typed[column] = row.IsTypedNumber(column);
            if (row.IsMergedCopy(column))
            {
                (copies ??= []).Add(column);
            }

            Filled += starts[column + 1] > starts[column] ? 1 : 0;
        }

        cells = text.ToString();
    }

    public int Filled { get; }

    public long Characters => cells.Length;

    public IEnumerable<string> FilledCells => Enumerable.Range(0, Count).Select(Text).Where(cell => cell.Length > 0);

    public string FirstFilled => FilledCells.FirstOrDefault("");

    public string Text(int column) => column < Count ? Cell(column).ToString() : "";

    public override bool IsTypedNumber(int column) => column < Count && typed[column];

    public override bool IsMergedCopy(int column) => copies?.Contains(column) == true;

    protected override ReadOnlySpan<char> Cell(int column) => cells.AsSpan(starts[column]..starts[column + 1]);
}
