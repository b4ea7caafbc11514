using Inference.Core;

namespace Inference.Data;

/// <summary>Times beside a status are probably censored, and their means are then too short.</summary>
internal static class StatusColumns
{
    /// <summary>Stops an analysis that takes every time as complete. One whose formula was written gets a warning.</summary>
    public static void Check(Table table, IEnumerable<Column> responses, List<Column> unused, bool isWritten)
    {
        if (table.Options.ResponseOptions is not { Status: null, Distribution: null, Event: null, Order.Count: 0, Trials: null, Exposure: null }
            || unused.Find(column => ColumnNames.isStatus(column.Name) && column.DistinctValues == 2) is not Column status
            || responses.FirstOrDefault(column => ColumnNames.isTime(column.Name)) is not Column times)
        {
            return;
        }

        Message advice = $"{Wording.Quote(times.Name)} looks like a time to an event, and {Wording.Quote(status.Name)} may say which times were censored. If so, give {Setting.Status.To(status.Name)}. "
            + $"If every value is complete, give {Setting.Ignore.To(status.Name)}.";
        table.Remarks.Warn(isWritten ? advice : throw Refusal.Ambiguous(advice));
    }
}
