using static Inference.Data.Wording;

namespace Inference.Data;

internal enum DecimalMark
{
    Point,
    Comma,

    /// <summary>Nothing shows the mark, but the file gives no reason to doubt a point.</summary>
    PresumedPoint,

    /// <summary>Nothing shows the mark, so only a number with one reading is accepted.</summary>
    Unknown,
}

internal enum CellState
{
    Number,
    Missing,
    Invalid,
}

/// <summary>Reads the cells of one column as numbers.</summary>
internal sealed class NumberColumn(Column column, DecimalMark mark, MissingValues missing, Message? advice = null)
{
    private (long Row, CellState State, DecimalNumber Number) latest = (-1, CellState.Missing, default);

    public Column Column => column;

    public DecimalMark Mark => mark;

    public MissingValues Missing => missing;

    /// <summary>Whether a number that is merged down several rows belongs to each. An observation counts once.</summary>
    public bool FillsMerged { get; init; }

    /// <summary>Whether 25% is read as 0.25, and not as 25.</summary>
    public bool AsProportions { get; init; }

    /// <summary>Whether the numbers count something, so that 4,000 has one reading.</summary>
    public bool HoldsCounts { get; init; }

    private bool HoldsOnlyText => column.IsText && column.Numbers == 0 && !column.IsPercent;

    /// <summary>Of the cells that have been read.</summary>
    public Extremes Extremes { get; } = new();

    /// <summary>Reads the row's cell, and returns false if it is missing.</summary>
    public bool Read(Row row, out DecimalNumber number)
    {
        CellState state = Parse(row, out number);
        if (state == CellState.Number && !Extremes.Covers(number.Roughly()))
        {
            Watch(Extremes, row.IsTypedNumber(column.Index) ? "" : row[column.Index], number, row);
        }

        return state == CellState.Invalid ? throw Explain(row) : state == CellState.Number && (FillsMerged || !row.IsMergedCopy(column.Index));
    }

    /// <summary>A line of a table is parsed once, though both the running sums and the analysis ask for it.</summary>
    public CellState Parse(Row row, out DecimalNumber number)
    {
        if (row.Number != latest.Row || row.Origin is not null)
        {
            latest.State = Parse(row[column.Index], row.IsTypedNumber(column.Index), out latest.Number);
            latest.Row = row.Number;
        }

        number = latest.Number;
        return latest.State;
    }

    /// <summary>Adds a number that some extremes do not cover.</summary>
    public void Watch(Extremes extremes, ReadOnlySpan<char> text, in DecimalNumber number, Row? row)
    {
        Func<string>? place = row is null ? null : () => Place(row);
        char other = mark == DecimalMark.Comma ? '.' : ',';
        if (!HoldsCounts && mark != DecimalMark.Unknown && text.Contains(other) && NumberText.TryParse(text, other, out _))
        {
            extremes.AddThousands(number.Roughly(), text, place);
        }
        else
        {
            extremes.Widen(number.Roughly(), place);
        }
    }

    public CellState Parse(ReadOnlySpan<char> text, bool isTyped, out DecimalNumber number)
    {
        ReadOnlySpan<char> digits = column.IsPercent ? NumberText.WithoutPercent(text) : text;
        if (TryParse(digits, isTyped ? DecimalMark.Point : mark, out number))
        {
            CellState state = missing.IsCode(number) ? CellState.Missing
                : column.IsPercent && digits.Length == text.Length ? CellState.Invalid
                : CellState.Number;
            number = AsProportions ? new DecimalNumber(number.Mantissa, number.Exponent - 2, number.Tail) : number;
            return state;
        }

        return missing.InNumbers(text) ? CellState.Missing : CellState.Invalid;
    }

    public string Place(Row row) => $"Row {Digits(row.Number)}, column {Quote(row.Origin?.Column == column.Index ? row.Origin.Value.Name : column.Name)}";

    private static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out DecimalNumber number)
    {
        bool parsed = NumberText.TryParse(text, mark == DecimalMark.Comma ? ',' : '.', out number);
        return mark switch
        {
            DecimalMark.PresumedPoint => parsed && !(text.Contains(',') && NumberText.TryParse(text, ',', out _)),
            DecimalMark.Unknown when parsed =>
                !NumberText.TryParse(text, ',', out DecimalNumber other) || other.Minus(number) == 0,
            DecimalMark.Unknown => NumberText.TryParse(text, ',', out number),
            _ => parsed,
        };
    }

    private InferenceException Explain(Row row)
    {
        ReadOnlySpan<char> text = row[column.Index];
        string cell = $"{Place(row)}: {Quote(text)}";
        Uncalculated.Refuse(text, Place(row));
        if (NumberText.IsAmount(text) && NumberText.IsNumber(text) == column.IsPercent)
        {
            return Refusal.Data(
                $"{cell} is {(column.IsPercent ? "a plain number among percentages" : "a percentage among plain numbers")}, "
                + "and 0.2 could mean 0.2% or 20%. Write all with percent signs, or none.");
        }

        text = NumberText.WithoutPercent(text) is { IsEmpty: false } digits ? digits : text;
        bool withPoint = NumberText.TryParse(text, '.', out _);
        bool withComma = NumberText.TryParse(text, ',', out _);
        if (withPoint && withComma)
        {
            return Refusal.Ambiguous(
                $"{cell} is one number with a decimal point and another with a decimal comma. "
                + $"Give {Setting.Decimal.To('.')} or {Setting.Decimal.To(',')} to say which the file uses.");
        }

        if (withPoint || withComma)
        {
            (string own, string used, char wanted) = withPoint ? ("point", "comma", '.') : ("comma", "point", ',');
            return Refusal.Data(
                $"{cell} has a decimal {own}, but the column is read with a decimal {used}. "
                + $"Correct the cell, or give {Setting.Decimal.To(wanted)} if the whole file is written so.");
        }

        bool isInfinite = text.TrimStart("+-−").StartsWith("inf", StringComparison.OrdinalIgnoreCase);
        return Refusal.Data(
            isInfinite && !HoldsOnlyText
                ? Say($"{cell} is not a finite number. Correct the cell.{advice ?? ""}")
                : Say($"{cell} is not a number. {Remedy(text)}{advice ?? ""}"));
    }

    /// <summary>Only a cell that holds no measurement, among cells that do, may be called missing.</summary>
    private Message Remedy(ReadOnlySpan<char> text) => text switch
    {
        ['<' or '>' or '≤' or '≥', ..] when NumberText.OpensAsNumber(text) =>
            "It is a bound, and leaving such rows out would bias the result. Replace it with a value.",
        _ when NumberText.OpensAsNumber(text) => "Keep only the number in each cell, with no unit or other text.",
        _ when HoldsOnlyText => "The column holds text, so name a column of numbers in its place.",
        _ when text.Length > 20 || text.ContainsAnyInRange('\0', '\u001F') || (text[0] != '#' && text.ContainsAnyInRange('0', '9')) =>
            "Correct the cell.",
        _ => Say($"Correct the cell or, if it means that there is no value, give {Setting.Missing.To(text.ToString())}."),
    };
}
