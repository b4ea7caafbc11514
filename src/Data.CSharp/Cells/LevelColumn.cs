using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Reads the cells of one column as the levels of a factor. One thing typed two ways is one level.</summary>
internal sealed class LevelColumn
{
    private const int MostCompared = 1_000;

    private readonly Table table;
    private readonly bool wordsAreMissing;
    private readonly bool isKeptAsTyped;
    private readonly HashSet<string> ordered;
    private readonly Dictionary<string, string> levelOf = [];
    private readonly Dictionary<string, List<string>> byFold = [];
    private bool hasLooseAccents;

    public LevelColumn(Table table, Column column)
    {
        (this.table, Column, ordered) = (table, column, [.. table.Options.OrderedNames]);

        // Among numeric codes NA cannot be a name.
        wordsAreMissing = column.Numbers > 0 && column.Texts == 0;
        isKeptAsTyped = table.Options.Keep.Contains(column.Name) || table.Source.HoldsHeaders(column.Index);

        // A level takes the spelling that its order gives, or else the usual one.
        List<string> spellings = [.. column.ValuesByFrequency.Select(text => Parse(text)).OfType<string>()];
        spellings.FindAll(ordered.Contains).ForEach(typed => LevelOf(typed));
        spellings.ForEach(typed => LevelOf(typed));
    }

    public Column Column { get; }

    /// <summary>The row's level, or null if it is missing.</summary>
    public string? Read(Row row) => ReadAsTyped(row) is string typed ? LevelOf(typed) : null;

    public string? ReadAsTyped(Row row)
    {
        ReadOnlySpan<char> text = row[Column.Index];
        if (text.Length > ReadLimits.LevelLength)
        {
            throw Refusal.Limit(
                $"characters in the level in row {Digits(row.Number)}, column {Quote(Column.Name)}",
                ReadLimits.LevelLength,
                Say($"Look for a stray quotation mark, or name another column with {Setting.Group}."));
        }

        if (text is ['#', ..])
        {
            Uncalculated.Refuse(text, $"Row {Digits(row.Number)}, column {Quote(Column.Name)}");
        }

        return Parse(text);
    }

    /// <summary>The name as it was typed, or null if it is missing. Any thread may call it.</summary>
    public string? Parse(ReadOnlySpan<char> text) =>
        (table.Missing.InNames(text) || (wordsAreMissing && MissingValues.IsWord(text))) && (text.IsEmpty || !table.Options.Keep.Contains(text.ToString())) ? null : CellText.Name(text);

    public string LevelOf(string typed) =>
        isKeptAsTyped ? typed : levelOf.TryGetValue(typed, out string? level) ? level : levelOf[typed] = Settle(typed);

    public bool HasRead(string level) => levelOf.ContainsKey(level);

    /// <summary>Stops if a level with values may be a missing code. In a file that quotes its text, a quoted NA is a name.</summary>
    public void RequireNoMissingCode(List<string> levels, bool mayBeNumbered)
    {
        double ValueOf(string level) => mayBeNumbered && NumberText.TryParse(level, '.', out DecimalNumber number) ? number.ToDouble() : double.NaN;
        var numbers = new Extremes();
        List<string> numbered = levels.FindAll(level => !double.IsNaN(ValueOf(level)));
        numbered.ForEach(level => numbers.Widen(ValueOf(level)));
        bool IsCode(double value) => Extremes.IsCode(value) && (numbers.StandsApart(value) || (value < 0 && numbered.Count == 1));
        bool MayBeMissing(string level) => MissingValues.IsWord(level) ? !(table.Source.QuotesText && level == "NA") : IsCode(ValueOf(level));
        if (!isKeptAsTyped && levels.Find(level => MayBeMissing(level) && !table.Options.Keeps(level)) is string code)
        {
            throw Refusal.Ambiguous(
                $"{Quote(code)} in {Quote(Column.Name)} may be a level or a missing value. To leave its rows out, give {Setting.Missing.To(code)}. If it is a level, give {Setting.Keep.To(code)}.");
        }
    }

    private string Settle(string typed)
    {
        if (TwinInOtherForm(typed) is string twin)
        {
            return levelOf[twin];
        }

        string fold = Spelling.Fold(typed);
        List<string> alike = byFold.GetValueOrDefault(fold) ?? (byFold[fold] = []);
        if (alike.Count == 0 || (ordered.Contains(typed) && alike.TrueForAll(ordered.Contains)))
        {
            alike.Add(typed);
            return typed;
        }

        string level = alike.Find(other => Spelling.Key(other) == Spelling.Key(typed)) ?? (alike is [string only] && ordered.Contains(only) ? only : throw Doubt(alike, typed));
        table.Remarks.NoteFirst(this, $"In {Quote(Column.Name)}, {Quote(typed)} is read as {Quote(level)}.", $"More levels of {Quote(Column.Name)} are typed in several ways, and each is read as one.");
        return level;
    }

    private InferenceException Doubt(List<string> alike, string typed)
    {
        List<string> all = [.. Column.ValuesInOrder.Select(text => Parse(text)).OfType<string>().Append(typed).Distinct()];
        Message apart = table.IsHeldWhole && all.Count <= 12 && !all.Exists(level => level.Contains(','))
            ? Setting.Levels.To($"{Column.Name}={string.Join(',', all)}")
            : Say($"{Setting.Keep.To(Column.Name)}, or list them all in {Setting.Levels}");
        return Refusal.Ambiguous(
            $"{Quote(Column.Name)} holds {Listing(alike)} and {Quote(typed)}, which may be one level or several. If they differ, give {apart}. "
            + $"If they are one, spell them alike, or list only one of them in {Setting.Levels}.");
    }

    /// <summary>The same name with its accents stored the other way. A short name, or several that fit, could be others.</summary>
    private string? TwinInOtherForm(string typed)
    {
        hasLooseAccents |= typed.Any(Spelling.IsAccent);
        List<string> twins = !hasLooseAccents || levelOf.Count >= MostCompared ? []
            : [.. levelOf.Keys.Where(other => Spelling.MayBeComposedAs(typed, other) || Spelling.MayBeComposedAs(other, typed))];
        return twins is [] || (twins is [string only] && Math.Min(only.Length, typed.Length) > 2 && levelOf.Values.Count(level => level == levelOf[only]) == 1)
            ? twins.FirstOrDefault()
            : throw Refusal.Ambiguous(
                $"{Quote(Column.Name)} holds {Listing(twins)} and {Quote(typed)}, and only some store their accents apart from their letters. "
                + $"Type each level in one way, or give {Setting.Keep.To(Column.Name)} if they all differ.");
    }
}
