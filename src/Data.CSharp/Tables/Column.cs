namespace Inference.Data;

/// <summary>A column, and what its first rows show about it.</summary>
internal sealed class Column
{
    // These can name a group or a measurement too, so the values must also count the rows.
    private static readonly string[] CounterNames =
    [
        "subject", "subj", "participant", "patient", "animal", "sample", "case", "obs", "observation", "row", "index",
        "no", "nr", "rep", "replicate",
    ];

    private static readonly string[] IdentifierNames =
        ["id", "rowname", "rownames", "unnamed0", "indexlevel0", "subjectid"];

    private readonly List<StoredRow> rows;
    private readonly int bounds;
    private readonly int plain;
    private readonly int percents;
    private readonly int others;
    private Dictionary<string, int>? frequencies;
    private HashSet<string>? keys;

    public Column(int index, string? name, List<StoredRow> rows, MissingValues missing)
    {
        Index = index;
        IsNamed = !string.IsNullOrEmpty(name);
        Name = IsNamed ? name! : "column " + Wording.Digits(index + 1);
        this.rows = rows;
        foreach (StoredRow row in rows)
        {
            string text = row.Text(index);
            string digits = text is [.., '%' or '％'] ? NumberText.WithoutPercent(text).ToString() : text;
            ref int count = ref digits.Length < text.Length ? ref percents : ref plain;
            if (NumberText.TryParse(digits, '.', out DecimalNumber number))
            {
                count++;
                PercentsAreNumbers |= digits.Length < text.Length && row.IsTypedNumber(index);
                if (!row.IsTypedNumber(index))
                {
                    Marks.AddValidWithPoint(digits, number);
                }
            }
            else if (NumberText.TryParse(digits, ',', out _))
            {
                count++;
                Marks.Commas++;
            }
            else if (!missing.InNumbers(text))
            {
                others++;
                bounds += text[0] is '<' or '>' or '≤' or '≥' && NumberText.OpensAsNumber(text) ? 1 : 0;
            }
        }
    }

    public int Index { get; }

    public string Name { get; }

    public bool IsNamed { get; }

    public int Numbers => plain + (PercentsAreNumbers ? percents : 0);

    public int Texts => others + (PercentsAreNumbers ? 0 : percents);

    /// <summary>Whether most cells are like "12.5%".</summary>
    public bool IsPercent => percents > others && percents >= plain;

    /// <summary>Whether percentages count as numbers where roles are inferred. They can be read as numbers either way.</summary>
    public bool PercentsAreNumbers { get; set; }

    public MarkEvidence Marks { get; } = new();

    public bool IsEmpty => Numbers + Texts == 0;

    /// <summary>
    /// Stray text does not make a factor of a column of numbers, and neither do bounds such as &lt;0.05.
    /// </summary>
    public bool IsNumeric => Numbers > 0 && Numbers + bounds >= Texts - bounds;

    public bool IsText => !IsEmpty && !IsNumeric;

    /// <summary>Whether most cells are like "12 mg".</summary>
    public bool OpensAsNumbers => 2 * rows.Count(row => NumberText.OpensAsNumber(row[Index])) > Numbers + Texts;

    public bool IsFull => Numbers + Texts == rows.Count;

    public bool IsMostlyFilled => 2 * (Numbers + Texts) > rows.Count;

    /// <summary>Whether the values are like N, P and K.</summary>
    public bool HoldsShortCodes => Frequencies.Keys.All(text => text.Length <= 2 && text.All(char.IsLetter));

    public IEnumerable<string> ValuesInOrder => Frequencies.Keys;

    public IEnumerable<string> RecurringValues => Frequencies.Keys.Where(text => Frequencies[text] > 1);

    public IEnumerable<string> ValuesByFrequency => Frequencies.Keys.OrderByDescending(text => Frequencies[text]);

    public bool IsConstant => Frequencies.Count == 1;

    public bool IsDistinct => Frequencies.Count == Frequencies.Values.Sum();

    public int DistinctValues => Frequencies.Count;

    /// <summary>Whether every value occurs equally often.</summary>
    public bool IsBalanced => Frequencies.Values.Distinct().Count() == 1;

    public bool HoldsWholeNumbers => IsNumeric && Frequencies.Keys.All(text => text.All(char.IsAsciiDigit));

    /// <summary>Whether the name and the values are those of a row number or a subject's code.</summary>
    public bool IsIdentifier => IsNamed
        ? (HasIdentifierName && IsDistinct) || (Array.IndexOf(CounterNames, CellText.Key(Name)) >= 0 && CountsRows)
        : Index == 0 && (IsText || Rises(long.MaxValue)) && IsDistinct;

    /// <summary>Whether the values are whole numbers that rise by 1 from row to row.</summary>
    public bool CountsRows => Rises(1);

    /// <summary>Whether values recur as the codes of groups do: nearly all of them, or in runs.</summary>
    public bool RecursLikeCodes
    {
        get
        {
            int filled = Frequencies.Values.Sum();
            int singles = Frequencies.Values.Count(count => count == 1);
            int repeats = rows.Skip(1).Where((row, above) => row.Text(Index) is { Length: > 0 } text
                && text == rows[above].Text(Index)).Count();
            return filled * 10 >= rows.Count * 9 && filled > 2
                && (singles == 0 || singles * 15 <= Frequencies.Count || repeats * 2 >= filled
                    || (Frequencies.Count * 4 <= filled && singles == 1));
        }
    }

    private bool HasIdentifierName =>
        Name == "#" || Array.IndexOf(IdentifierNames, CellText.Key(Name)) >= 0
        || Name is [.., '_' or ' ' or '.' or '-', 'i' or 'I', 'd' or 'D'] or [.., >= 'a' and <= 'z', 'I', 'd' or 'D'];

    private Dictionary<string, int> Frequencies
    {
        get
        {
            if (frequencies is null)
            {
                frequencies = [];
                foreach (StoredRow row in rows)
                {
                    if (row.Text(Index) is { Length: > 0 } text && !(IsNumeric && MissingValues.IsWord(text)))
                    {
                        frequencies.TryGetValue(text, out int count);
                        frequencies[text] = count + 1;
                    }
                }
            }

            return frequencies;
        }
    }

    public bool Holds(string level) => Frequencies.Keys.Any(text => CellText.Name(text) == level);

    /// <summary>How often the rarest of the other values that recur does so; 0 if none recurs.</summary>
    public int FewestRowsBeside(string text) => RecurringValues.Where(other => other != text).Select(other => Frequencies[other]).DefaultIfEmpty(0).Min();

    /// <summary>Whether some value has these letters and digits.</summary>
    public bool HoldsKey(string key) => (keys ??= [.. Frequencies.Keys.Select(CellText.Key)]).Contains(key);

    private bool Rises(long largestStep)
    {
        long previous = -1;
        foreach (StoredRow row in rows)
        {
            if (!NumberText.TryParse(row.Text(Index), '.', out DecimalNumber number) || number.Exponent != 0
                || number.Mantissa <= previous || (previous >= 0 && number.Mantissa - previous > largestStep))
            {
                return false;
            }

            previous = number.Mantissa;
        }

        return true;
    }
}
