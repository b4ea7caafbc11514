namespace Inference.Data;

/// <summary>The result of a summary query for counts, whose last columns are the trials, exposure or frequency, and the number missing.</summary>
internal static class EngineCounts
{
    /// <summary>The options for the rows, turned into those for their sums if the table holds those.</summary>
    public static ReadOptions Options(Table table)
    {
        (ReadOptions options, ResponseOptions kind) = (table.Options, table.Options.ResponseOptions);
        if (!table.IsResultOfQuery || table.Columns[^2] is not { IsNumeric: true, Name: string size } || (kind.Trials ?? kind.Exposure) is not null || options.Mentions(size)
            || (size == SummaryQuery.Frequency ? kind.Event is null : (kind.Implied, size) is not ((Distribution.Binomial, "trials") or (Distribution.Poisson, "exposure"))))
        {
            return options;
        }

        kind.RequireFixedForSums();
        table.Remarks.Note($"Read as the sums that a query made, with the number of rows in each from {Wording.Quote(size)}.");
        return OverSums(options, size);
    }

    public static ReadOptions OverSums(ReadOptions options, string size) =>
        size == SummaryQuery.Frequency && options.ResponseOptions.Event is not null
            ? options with { Frequency = size }
            : options with { ResponseOptions = options.ResponseOptions.OverSums(size) };
}
