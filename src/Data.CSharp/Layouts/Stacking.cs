using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Turns a table with one column a level into a long one.</summary>
internal static class Stacking
{
    public static Table Apply(RowSource source, string name, ReadOptions options, Remarks remarks)
    {
        if (options.Layout is not (null or Layout.Long or Layout.Wide))
        {
            throw Refusal.Request($"{Setting.Stack} takes columns of observations, not {Setting.Layout.To(options.Layout)}.");
        }

        // The roles belong to the long table, so they must not help to find the header of the wide one.
        var reading = new ReadOptions { Stack = options.Stack, Layout = options.Layout, Missing = options.Missing, Cancellation = options.Cancellation };
        reading = reading with { Header = options.Header, Cells = options.Cells, Ignore = options.Ignore, LaterNames = [.. options.Explanatory], LaterFactors = options.FactorNames };
        reading = reading with { Skip = options.Skip, Keep = options.Keep, Levels = options.Levels, Decimal = options.Decimal };
        var wide = new Table(source, name, reading, remarks) { IsRagged = true };
        if (wide.IsGrouped)
        {
            throw Refusal.Request(
                $"{Setting.Paired} does not apply to a grouped table. If each subcolumn is one subject, give "
                + $"{Setting.Subject.To($"{StackedRows.Factor}:{GroupedTable.Replicate}")}{Message.And}{Setting.Repeated.To(StackedRows.Line)}.");
        }

        List<Column> stacked = options.Stack.Count > 0
            ? [.. options.Stack.SelectMany(item => Find(wide, item))]
            : wide.Columns.FindAll(column => column.IsNumeric && !column.IsIdentifier && !HasRole(wide, column, options));
        List<Column> kept = [.. wide.Columns.Except(stacked)];
        Check(stacked, kept);
        stacked = options.ListsStack ? stacked : SummaryColumns.Remove(wide, stacked);
        if (options.Stack.Count == 0)
        {
            PairedColumns.Require(wide, stacked, kept.FindAll(column => !HasRole(wide, column, options)), options);
        }

        remarks.Note(
            $"Stacked {Listing(stacked)} as the factor '{StackedRows.Factor}' and the response '{StackedRows.Response}'."
            + (options.AsksForModel || options.Unpaired || options.Frequency is not null ? "" : Say($" The values are taken as independent. If each line is one subject or block, give {Setting.Paired} or {Setting.Blocks.To(StackedRows.Line)}.")));
        return new Table(new StackedRows(wide, stacked, kept), name, WithRoles(options.Paired ? WithSubjects(options) : options), remarks);
    }

    /// <summary>The columns of the wide layout, which are independent groups of any lengths.</summary>
    public static Table OfGroups(Table wide, List<Column> groups, string name) => new(
        new StackedRows(wide, groups, [], areGroups: true),
        name,
        wide.Options with { Layout = Layout.Long, Responses = [StackedRows.Response], Group = StackedRows.Group, Stack = [.. groups.Select(column => column.Name)] },
        wide.Remarks);

    private static ReadOptions WithSubjects(ReadOptions options) =>
        options.Repeated is not null ? throw Refusal.Request($"{Setting.Paired} takes the columns as the repeated factor, so {Setting.Repeated} does not apply.")
        : options.ResponseOptions.UsesRanks ? options with { Blocks = [.. options.Blocks, options.Subject ?? StackedRows.Line], Subject = null }
        : options with { Subject = options.Subject ?? StackedRows.Line, Repeated = StackedRows.Factor };

    /// <summary>A column, or all from <c>first..last</c> unless one column has that very name.</summary>
    private static IEnumerable<Column> Find(Table table, string item)
    {
        if (table.TryFind(item) is not null || item.Split("..") is not [{ Length: > 0 } first, { Length: > 0 } last])
        {
            return [table.Find(item)];
        }

        (int from, int to) = (table.Find(first).Index, table.Find(last).Index);
        return from <= to
            ? table.Columns.Where(column => column.Index >= from && column.Index <= to)
            : throw Refusal.Request($"The column {Quote(first)} comes after {Quote(last)}. Write the range as {Quote($"{last}..{first}")}.");
    }

    private static bool HasRole(Table table, Column column, ReadOptions options) =>
        Named(options).Concat(options.Factors).Concat(Variables(options)).Append(options.Group).OfType<string>().SelectMany(names => names.Split(':')).Any(name => table.TryFind(name) == column);

    private static IEnumerable<string?> Named(ReadOptions options) =>
        [.. options.Blocks, .. options.Covariates, .. options.Along, .. options.Random, options.By, options.Subject, options.ResponseOptions.Trials, options.ResponseOptions.Exposure, options.ResponseOptions.Status, options.Frequency, options.Weights];

    private static IEnumerable<string> Variables(ReadOptions options) =>
        options.Model is null ? Enumerable.Empty<string>() : Refusal.Unwrap(Core.FormulaModule.parse(options.Model)).Variables;

    private static void Check(List<Column> stacked, List<Column> kept)
    {
        if (stacked.GroupBy(column => column.Name).FirstOrDefault(alike => alike.Count() > 1) is { } twice)
        {
            throw Refusal.Duplicate("stacked column", twice.Key);
        }

        if (stacked.Count < 2)
        {
            throw Refusal.Data($"Stacking needs at least two columns, but there is {(stacked.Count == 0 ? "none" : "only " + Listing(stacked))}.");
        }

        if (stacked.Exists(column => column.IsNumeric) && stacked.Find(column => column.IsText && column.Numbers == 0 && !column.OpensAsNumbers) is Column text)
        {
            throw Refusal.Data($"The column {Quote(text.Name)} holds text, but the others hold numbers. Leave it out of {Setting.Stack}.");
        }

        if (kept.Find(column => column.Name is StackedRows.Factor or StackedRows.Response || (column.Name is StackedRows.Line && !column.IsDistinct)) is Column clash)
        {
            throw Refusal.Data($"Stacking makes a column {Quote(clash.Name)}, but the table already has one. Rename it.");
        }
    }

    /// <summary>The new factor is compared, unless it has another role or there is a formula.</summary>
    private static ReadOptions WithRoles(ReadOptions options)
    {
        static bool Is(string? name, string column) => column.Equals(name, StringComparison.OrdinalIgnoreCase);
        IReadOnlyList<string> responses = options.Model is null || options.Responses.Count > 0
            ? options.Responses
            : [Refusal.Unwrap(Core.FormulaModule.parse(options.Model)).Response];
        if (Is(options.Frequency, StackedRows.Response) && !options.AllResponses && responses.All(name => Is(name, StackedRows.Factor)))
        {
            // A contingency table: the headers are the outcomes, and the cells count them.
            return options with { Layout = Layout.Long, Responses = [StackedRows.Factor] };
        }

        if (options.AllResponses || responses.Any(name => !Is(name, StackedRows.Response)))
        {
            throw Refusal.Request($"The response of a stacked table is '{StackedRows.Response}'. Any other would be counted once for each stacked column.");
        }

        bool isFree = options.Model is null && !Named(options).Any(name => Is(name, StackedRows.Factor));
        return options with { Layout = Layout.Long, Responses = [StackedRows.Response], Group = options.Group ?? (isFree ? StackedRows.Factor : null) };
    }
}
