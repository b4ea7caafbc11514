using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The part that each column of a long table plays: as named, or as the only reading left.</summary>
internal sealed class Roles
{
    private readonly Table table;
    private readonly Dictionary<Column, Message> parts = [];

    /// <param name="table">The table, with the options that name its columns.</param>
    /// <param name="response">The response, in place of any that the options name.</param>
    public Roles(Table table, Column? response = null)
    {
        this.table = table;
        ReadOptions options = table.Options;
        Group = options.Group is null ? [] : table.FindGroup(options.Group);
        Group.ForEach(column => Assign(column, "the group"));
        By = options.By is null ? null : Assign(table.Find(options.By), Say($"the {Setting.By} factor"));
        BlockTerms = [.. options.Blocks.Distinct().Select(table.FindGroup)];
        Blocks = [.. BlockTerms.SelectMany(term => term).Distinct().Select(column => Assign(column, "a block"))];
        Covariates = FindAll(options.Model is null ? [.. options.Covariates, .. options.Along] : options.Covariates, "a covariate");
        Responses = response is null ? FindAll(options.Responses, "a response") : [Assign(response, "a response")];
        Factors = [.. options.Factors.Select(table.Find)];
        if (Factors.Find(column => Covariates.Contains(column) || Responses.Contains(column)) is Column both)
        {
            Assign(both, "a factor");
        }
    }

    public List<Column> Group { get; }

    public Column? By { get; }

    public List<Column> Blocks { get; }

    /// <summary>Each is one column, or several whose combinations are the blocks.</summary>
    public List<List<Column>> BlockTerms { get; }

    public List<Column> Covariates { get; }

    public List<Column> Factors { get; }

    public List<Column> Responses { get; }

    /// <summary>The columns that name the units of a mixed model, or its visits.</summary>
    public List<Column> Groupings { get; } = [];

    public static List<Column> Prefer(List<Column> columns, Predicate<Column> isBetter) =>
        columns.Count > 1 && columns.FindAll(isBetter) is [_, ..] better ? better : columns;

    public static Column Single(
        List<Column> candidates, string part, Setting setting, Message ifNone, Message? advice = null) =>
        candidates.Count switch
        {
            0 => throw Refusal.Data(ifNone),
            1 => candidates[0],
            _ => throw Refusal.Ambiguous(
                $"The {part} could be any of {Listing(candidates)}. "
                + $"Name it, as in {setting.To(candidates[0].Name)}.{advice ?? ""}"),
        };

    public bool IsFactor(Column column) =>
        Group.Contains(column) || column == By || Blocks.Contains(column) || Factors.Contains(column) || Groupings.Contains(column)
        || ((column.IsText || table.Source.HoldsLevels(column.Index)) && !Covariates.Contains(column));

    /// <summary>Keeps a column from being inferred as a response.</summary>
    public void Reserve(Column column)
    {
        RequireValues(column);
        parts.TryAdd(column, "a term of the model");
    }

    public void ReserveGroupings(IEnumerable<Column> columns)
    {
        foreach (Column column in columns)
        {
            if (Covariates.Contains(column))
            {
                Assign(column, "a factor that groups the rows");
            }

            Reserve(column);
            Groupings.Add(column);
        }
    }

    /// <param name="fallback">The group, if no free column looks like one.</param>
    public void InferGroup(Column? fallback = null)
    {
        if (Group.Count > 0)
        {
            return;
        }

        List<Column> free = Free();
        if (fallback is not null && !free.Exists(column => Factors.Contains(column) || (column.IsText && !column.IsDistinct && !column.IsConstant)))
        {
            Group.Add(fallback);
            return;
        }

        if (Responses.Count == 0 && free.Count > 1 && !table.Columns.Exists(column => column.IsNumeric || IsSpoiltNumbers(column)))
        {
            throw Refusal.Data(NoNumbers());
        }

        List<Column> candidates =
            free.FindAll(Factors.Contains) is [_, ..] named ? named : free.FindAll(column => column.IsText);
        if (Responses.Count == 0 && !free.Exists(column => column.IsNumeric && !column.IsIdentifier))
        {
            candidates = Prefer(candidates, column => !IsSpoiltNumbers(column));
        }

        candidates = Prefer(candidates, column => !column.IsDistinct && (!column.IsConstant || !table.IsHeldWhole));
        bool onlyLabels = candidates.Count == 0
            || (candidates.TrueForAll(column => column.IsDistinct) && free.Exists(IsCodes));
        if (onlyLabels && NumericGroups(free) is [_, ..] numeric)
        {
            candidates = numeric;
        }

        Message ifNone = candidates.Count > 0
            ? ""
            : Say($"There is no column of groups among {Listing(table.Columns)}.{EmptyColumns()}");
        Group.Add(Assign(Single(candidates, "group", Setting.Group, ifNone), "the group"));
    }

    /// <summary>A response that is text is the column that holds its event, or the levels of its order.</summary>
    public void InferResponsesHolding(IReadOnlyList<string> levels)
    {
        if (levels.Count > 0 && Responses.Count == 0)
        {
            List<Column> holders = Free().FindAll(column => !Factors.Contains(column) && levels.Any(column.Holds));
            holders = holders.Count > 0 ? holders : Free().FindAll(column => !Factors.Contains(column) && column.ValuesInOrder.Any(text => levels.Any(level => Spelling.MeanAlike(level, text))));
            Message ifNone = $"No column of {Listing(table.Columns)} holds {Listing(levels)} in its first rows.";
            holders = table.Options.AllResponses && holders.Count > 0 ? holders : [Single(holders, "response", Setting.Responses, ifNone)];
            Responses.AddRange(holders.Select(column => Assign(column, "a response")));
        }
    }

    public void InferResponses()
    {
        if (Responses.Count > 0 && !table.Options.AllResponses)
        {
            return;
        }

        List<Column> free = Free().FindAll(column => !Factors.Contains(column));
        List<Column> numeric = free.FindAll(column => column.IsNumeric);
        List<Column> candidates = Prefer(numeric, column => !column.IsIdentifier && !NumbersUnits(column));
        foreach (Column identifier in numeric.Except(candidates).Where(column => column.IsNamed))
        {
            table.Remarks.Note(
                $"{Quote(identifier.Name)} is taken to label the rows. If it is a response, give "
                + $"{Setting.Responses.To(identifier.Name)}.");
        }

        if (table.Options.AllResponses && candidates.Count + Responses.Count > 0)
        {
            Responses.AddRange(candidates);
            NoteUnused(free.FindAll(column => !column.IsNumeric));
            return;
        }

        // Reading a column of text such as "12 mg" gives the error that names its first cell.
        candidates = candidates.Count == 0 || (candidates is [{ IsIdentifier: true }] && free.Exists(IsSpoiltNumbers))
            ? Prefer(free.FindAll(column => column.IsText), IsSpoiltNumbers)
            : candidates;
        Message ifNone = candidates.Count > 0 ? "" : NoNumbers();
        Message advice = table.Options.NamesColumns ? "" : Say($" If each numeric column is a group, give {Setting.Layout.To(Layout.Wide)}.");
        Responses.Add(Single([.. candidates.OrderBy(column => Core.ColumnNames.isUnit(column.Name))], "response", Setting.Responses, ifNone, TwoWayTable.Advice(table, candidates) + advice));
        if (free.Find(column => column.IsPercent && column != Responses[0]) is Column percent)
        {
            table.Remarks.Note($"The response is {Quote(Responses[0].Name)}. To analyse the percentages, give {Setting.Responses.To(percent.Name)}.");
        }
    }

    private static bool IsCodes(Column column) => column.IsNumeric && column.RecursLikeCodes;

    private static bool NumbersUnits(Column column) =>
        Core.ColumnNames.isUnit(column.Name) && column.HoldsWholeNumbers && (column.CountsRows || (column.IsBalanced && !column.IsDistinct));

    private static bool IsSpoiltNumbers(Column column) => column.IsText && column.OpensAsNumbers;

    private List<Column> NumericGroups(List<Column> free)
    {
        List<Column> numeric = Prefer(free.FindAll(column => column.IsNumeric), column => !column.IsIdentifier);
        // A lone numeric column is needed as the response.
        return Responses.Count == 0 && numeric.Count < 2 ? [] : [.. numeric.OrderBy(column => !column.RecursLikeCodes)];
    }

    private Message NoNumbers() => Say($"There is no column of numbers among {Listing(table.Columns)}.{EmptyColumns()}");

    private Message EmptyColumns() =>
        table.Columns.FindAll(column => column.IsEmpty) is [_, ..] empty
            ? $" There are no values in {Listing(empty)}."
            : table.Columns.Count == 1 ? Say($" If that is several columns, give {Setting.Delimiter}.") : "";

    private List<Column> Free() => table.Columns.FindAll(column => !parts.ContainsKey(column) && !column.IsEmpty);

    private void NoteUnused(List<Column> unused)
    {
        unused.AddRange(table.Columns.Where(column => column.IsEmpty && !parts.ContainsKey(column)));
        if (unused.Count > 0)
        {
            table.Remarks.Note($"Not numeric, and so not analysed: {Listing(unused)}.");
        }
    }

    private List<Column> FindAll(IReadOnlyList<string> names, string part) =>
        [.. names.Select(table.Find).Distinct().Select(column => Assign(column, part))];

    private Column Assign(Column column, Message part)
    {
        RequireValues(column);
        return parts.TryAdd(column, part)
            ? column
            : throw Refusal.Request($"The column {Quote(column.Name)} cannot be both {parts[column]} and {part}.");
    }

    private void RequireValues(Column column)
    {
        if (column.IsEmpty && table.IsHeldWhole)
        {
            throw Refusal.Data($"The column {Quote(column.Name)} has no values.");
        }
    }
}
