using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Judges each row of a sheet by itself: whether it is spacing, a comment, hidden, named to be skipped, or cut short.</summary>
internal sealed class RowFilter(RowSource source, ReadOptions options, Remarks remarks)
{
    public const string Hidden = "hidden";
    public const string Comment = "#";

    private readonly HashSet<string> unmetSkips = [.. options.Skip];
    private string?[] names = [];
    private bool headerCanRecur;
    private bool hashesAreNames;
    private bool opensWithNumbers;
    private long skipped;
    private long latestBlank = -1;
    private long firstShortRow;
    private bool isCutOff;

    /// <summary>Whether a row is spacing, or is one that the options leave out. A record of nulls is an observation that is missing.</summary>
    public bool PassesOver(Row row)
    {
        if (source.Names is null && row.IsBlankFrom(0))
        {
            latestBlank = row.Number;
            return true;
        }

        for (int place = 0; place < options.Skip.Count; place++)
        {
            if (Names(options.Skip[place], row, isBelowHeader: names.Length > 0))
            {
                unmetSkips.Remove(options.Skip[place]);
                skipped++;
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes comments and repeated headers out of the first rows. If every row opens with #, none is a comment.</summary>
    public void Start(string?[] header, List<StoredRow> rows)
    {
        names = header;
        headerCanRecur = source.Names is null && options.Header is not { Number: null } && !Array.Exists(header, text => text is null || NumberText.IsNumber(text));
        hashesAreNames = source.Names is not null || options.Keeps(Comment) || rows.TrueForAll(row => row.Filled == 1 || row.Text(0) is ['#', ..] or "");
        opensWithNumbers = 2 * rows.Count(row => NumberText.IsNumber(row[0])) > rows.Count;
        latestBlank = -1;
        rows.RemoveAll(row => PassesOver(row) || IsFiller(row));
    }

    public bool IsData(Row row)
    {
        // One look at the first cell settles nearly every row.
        if (options.Skip.Count == 0 && row.Count == names.Length && !row.IsHidden && row[0] is [not '#', ..] first && !first.SequenceEqual(names[0]))
        {
            return true;
        }

        if (PassesOver(row) || IsFiller(row))
        {
            return false;
        }

        Check(row);
        return true;
    }

    /// <summary>Stops at a row of data that is malformed, or may not be meant.</summary>
    public void Check(Row row)
    {
        RequireWidth(row);
        if (row.IsHidden && !options.Keeps(Hidden))
        {
            throw Refusal.Ambiguous(
                $"Row {Digits(row.Number)} is hidden or filtered out. To leave out all such rows, give {Setting.Skip.To(Hidden)}. To read them, give {Setting.Keep.To(Hidden)}.");
        }

        if (!hashesAreNames && IsCommentedOut(row[0]) && !options.Keeps(row))
        {
            throw Refusal.Ambiguous(
                $"Row {Digits(row.Number)} starts with {Quote(row[0])}, as a row that is commented out does. "
                + $"To leave out all such rows, give {Setting.Skip.To(Comment)}. If the sign is part of a name, give {Setting.Keep.To(Comment)}.");
        }
    }

    /// <summary>Call it for each row of a table whose rows should all reach the last column.</summary>
    public void Measure(Row row, int lastColumn)
    {
        isCutOff = row.Count <= lastColumn && firstShortRow == 0 && row.Count > 1 && !options.Keeps(row);
        firstShortRow = firstShortRow == 0 && row.Count <= lastColumn ? row.Number : firstShortRow;
    }

    /// <summary>Call it after the last row.</summary>
    public void Finish()
    {
        if (isCutOff)
        {
            throw Refusal.Ambiguous(
                $"Row {Digits(firstShortRow)} is the last, and alone has fewer fields than the header, so the file may be cut off. "
                + $"To leave the row out, give {Setting.Skip.To(firstShortRow)}. If it is whole, give {Setting.Keep.To(firstShortRow)}.");
        }

        if (firstShortRow > 0)
        {
            remarks.Warn($"Row {Digits(firstShortRow)} has fewer fields than the header, and the rest are read as missing. Check that the file is complete.");
        }

        if (unmetSkips.FirstOrDefault(skip => skip != Hidden) is string unmet)
        {
            throw Refusal.Data($"{Setting.Skip.To(unmet)} matches no row. Give a row's number, or the whole text of one of its cells.");
        }

        if (skipped > 0)
        {
            remarks.Note($"Skipped {Plural(skipped, "row")}, as {Setting.Skip} asks.");
        }
    }

    /// <summary>Where the column holds names, #2 is one more.</summary>
    private bool IsCommentedOut(ReadOnlySpan<char> first) =>
        first is ['#', ..] and not [.., '!' or '?'] && !MissingValues.Usual.InNames(first) && (opensWithNumbers || !NumberText.IsNumber(first[1..]));

    /// <summary>Text is matched only below the header, which may have a Total or a # of its own.</summary>
    private static bool Names(string skip, Row row, bool isBelowHeader)
    {
        if (skip == Hidden || long.TryParse(skip, out _))
        {
            return skip == Hidden ? row.IsHidden : skip == Digits(row.Number);
        }

        bool isNamed = skip == Comment && row[0] is ['#', ..] && !MissingValues.Usual.InNames(row[0]);
        for (int column = 0; !isNamed && column < row.Count; column++)
        {
            isNamed = row[column].SequenceEqual(skip);
        }

        return isNamed && isBelowHeader;
    }

    private bool IsFiller(Row row)
    {
        bool repeatsHeader = headerCanRecur;
        for (int column = 0; repeatsHeader && column < names.Length; column++)
        {
            repeatsHeader = row[column].SequenceEqual(names[column]);
        }

        return repeatsHeader && latestBlank == row.Number - 1 && options.Cells is null
            ? throw SeveralTables.StartingAt(row.Number, names.Length)
            : repeatsHeader || (names.Length > 1 && source.Names is null && row.IsBlankFrom(1) && row[0] is ['#', ' ', ..]);
    }

    private void RequireWidth(Row row)
    {
        bool isSpaced = source.Delimiter == ' ';
        if (isSpaced ? row.Count != names.Length : !row.IsBlankFrom(names.Length))
        {
            string remedy = isSpaced
                ? "Between spaces, write NA for a missing value and put a name with spaces in quotes"
                : $"Put quotes around a value that holds {Quote(source.Delimiter.ToString())}";
            throw Refusal.Data(
                $"Row {Digits(row.Number)} has {Plural(row.Count, "field")}, but the table has "
                + $"{Plural(names.Length, "column")}. {remedy}, or give {Setting.Delimiter}.");
        }
    }
}
