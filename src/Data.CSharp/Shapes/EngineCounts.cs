namespace Inference.Data;

/// <summary>The result of a summary query for counts, whose last columns are the trials or exposure and the number missing.</summary>
internal static class EngineCounts
{
    /// <summary>The options for the rows, turned into those for their sums.</summary>
    public static ReadOptions Options(Table table)
    {
        (ReadOptions options, ResponseOptions kind) = (table.Options, table.Options.ResponseOptions);
        if (table.Columns is not [.., { IsNumeric: true } size, { Name: "missing" or "nulls", IsNumeric: true }] || (kind.Trials ?? kind.Exposure) is not null
            || options.Mentions(size.Name) || (kind.Implied, size.Name) is not ((Distribution.Binomial, "trials") or (Distribution.Poisson, "exposure")))
        {
            return options;
        }

        kind.RequireFixedForSums();
        table.Remarks.Note($"Read as the sums that a query made, with the number of rows in each from {Wording.Quote(size.Name)}.");
        return options with { ResponseOptions = kind.OverSums(size.Name) };
    }
}
