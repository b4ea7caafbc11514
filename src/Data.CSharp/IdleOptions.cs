namespace Inference.Data;

/// <summary>Warns of the reading options that mean nothing for an input.</summary>
internal sealed class IdleOptions(ReadOptions options, Remarks remarks)
{
    public void ForEstimates()
    {
        const string Reason = "a file of estimates is not a table";
        Warn(options.Sheet is not null, Setting.Sheet, Reason);
        Warn(options.Header is not null, Setting.Header, Reason);
        Warn(options.Cells is not null, Setting.Cells, Reason);
        Warn(options.Delimiter is not null, Setting.Delimiter, Reason);
        Warn(options.Decimal is not null, Setting.Decimal, "numbers in JSON have a decimal point");
        Warn(options.Missing is not null, Setting.Missing, "estimates cannot be missing");
        Warn(options.Factors.Count > 0, Setting.Factors, Reason);
        Warn(options.Ignore.Count > 0, Setting.Ignore, Reason);
        Warn(options.Unpaired, Setting.Unpaired, Reason);
        Warn(options.Skip.Count > 0, Setting.Skip, Reason);
        Warn(options.Keep.Count > 0, Setting.Keep, Reason);
    }

    public void ForTable(RowSource rows, Layout layout)
    {
        const string NotText = "the input is not delimited text";
        Warn(rows is TypedRows && options.Delimiter is not null, Setting.Delimiter, NotText);
        Warn(rows is TypedRows && options.Encoding is not null, Setting.Encoding, NotText);
        Warn(rows is not (WorkbookRows or OpenDocumentRows) && options.Sheet is not null, Setting.Sheet, "the input is not a workbook");
        Warn(rows.Names is not null && options.Header is not null, Setting.Header, "the input keeps its column names apart from its rows");
        Warn(rows.Names is not null && options.Cells is not null, Setting.Cells, "the input is neither a workbook nor delimited text");
        Warn(layout != Layout.Long && !options.AsksForModel && options.Factors.Count > 0, Setting.Factors, "there is no model");
        Warn(layout == Layout.Summary && options.Unpaired, Setting.Unpaired, "summaries show no pairs");
        Warn(layout == Layout.Summary && options.AllResponses, Setting.AllResponses, "a table of summaries holds one response");
    }

    public void ForAnyInput() => Warn(options.Covariance is not null && options.Subject is null && (!options.Paired || options.ResponseOptions.UsesRanks), Setting.Covariance, Say($"it belongs to the repeated measures of {Setting.Subject}"));

    public void AfterLastRow(RowSource? rows) =>
        Warn(rows is TypedRows { HasMarksInText: false } && options.Decimal is not null, Setting.Decimal, "no number with a mark is stored as text");

    private void Warn(bool isIdle, Setting setting, Message reason)
    {
        if (isIdle)
        {
            remarks.Warn($"{setting} has no effect: {reason}.");
        }
    }
}
