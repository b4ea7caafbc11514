using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Turns totals into one sample a response.</summary>
internal static class GroupedSamples
{
    public static GroupedSample[] Create(
        GroupTotals totals,
        string[] responses,
        Remarks shared,
        Func<long, long> droppedGivenUsed,
        bool decimalCommas = false)
    {
        double[][]? values = totals.ShiftedValues();
        var observations = new Lazy<double[][]?>(totals.Observations);
        int[][]? lines = responses.Length > 1 ? totals.Lines() : null;
        string[] allInOrder = Order(totals.Levels, decimalCommas);
        var samples = new GroupedSample[responses.Length];
        for (int response = 0; response < responses.Length; response++)
        {
            var remarks = new Remarks(shared);
            List<string> present = [];
            List<string> absent = [];
            for (int level = 0; level < totals.Levels.Count; level++)
            {
                (totals[level, response].Count > 0 ? present : absent).Add(totals.Levels[level]);
            }

            LevelWarnings.ForEmpty(absent, totals.Factor, responses[response], remarks);
            string[] levels = absent.Count == 0 ? allInOrder : Order(present, decimalCommas);
            var summaries = new GroupSummary[levels.Length];
            int[] cells = new int[levels.Length];
            long used = 0;
            for (int place = 0; place < levels.Length; place++)
            {
                int level = totals.PlaceOf(levels[place]);
                summaries[place] = totals[level, response].ToSummary();
                used += summaries[place].Count;
                cells[place] = (level * responses.Length) + response;
                RequireFinite(summaries[place], levels[place], responses[response]);
            }

            remarks.Dropped = droppedGivenUsed(used);
            samples[response] = new GroupedSample(
                responses[response], remarks, totals.Factor, levels, summaries, Pick(values, cells), () => Pick(observations.Value, cells))
            {
                AbsentLevels = absent,
                Lines = lines is null ? null : [.. cells.SelectMany(cell => lines[cell])],
            };
        }

        return samples;
    }

    private static double[][]? Pick(double[][]? all, int[] cells) => all is null ? null : Array.ConvertAll(cells, cell => all[cell]);

    private static void RequireFinite(GroupSummary summary, string level, string response)
    {
        if (!double.IsFinite(summary.SumOfSquares) || !double.IsFinite(summary.Mean))
        {
            throw Refusal.Data(
                $"The values of {Quote(response)} at level {Quote(level)} are too large to square. Use a larger unit.");
        }
    }

    private static string[] Order(List<string> levels, bool decimalCommas)
    {
        if (decimalCommas && levels.TrueForAll(level => NumberText.TryParse(level, ',', out _)))
        {
            return [.. levels.OrderBy(
                level => NumberText.TryParse(level, ',', out var number) ? number.ToDouble() : 0)];
        }

        return Levels.defaultOrder(levels);
    }
}
