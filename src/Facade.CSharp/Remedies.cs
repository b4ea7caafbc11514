using System.Text.RegularExpressions;
using Inference.Core;

namespace Inference;

/// <summary>The core's messages name an F# call as their remedy. This names the C# call in its place.</summary>
internal static partial class Remedies
{
    /// <summary>
    /// The user's own text in a message: a quotation, or the lines after the first, which show a faulty expression. A
    /// pattern that starts with this alternative passes over it.
    /// </summary>
    public const string OwnText = @"(?<!\w)'(?s:.*?)'(?!\w)|\n(?s:.*)";

    public static readonly (Remedy Remedy, string Call)[] Calls =
    [
        (Remedy.AllCombinations, "Family.InAllCombinations"),
        (Remedy.RatiosOfAllCombinations, "Ratios.InAllCombinations"),
        (Remedy.ChooseFactor, "Fit.MarginalMeans"),
        (Remedy.CompareCells, "Fit.MarginalMeans with two factors"),
        (Remedy.CompareWithin, "by in Fit.MarginalMeans"),
        (Remedy.AtValues, "Fit.At"),
        (Remedy.CompareSlopes, "Fit.Slopes"),
        (Remedy.AcrossResponses, "CompareSettings.Across, or Responses.Across"),
        (Remedy.NameControl, "Family.Control"),
        (Remedy.NameContrasts, "Coordinates.Of"),
        (Remedy.NameTerms, "Coordinates.Terms"),
        (Remedy.FitModel, "Anova.Model"),
        (Remedy.OneVariance, "Fit.WithPooledVariance"),
        (Remedy.GiveSizes, "Design.FromSizes"),
        (Remedy.GiveMeans, "PowerAnalysis.Means"),
        (Remedy.MoreRuns, "PowerAnalysis.Runs"),
        (Remedy.Unstructured, "Covariance.Unstructured, or us in the formula"),
        (Remedy.CountModel, "Distribution.Poisson"),
        (Remedy.BinomialModel, "ResponseOptions.Trials or Event"),
        (Remedy.Firth, "ResponseOptions.Firth"),
        (Remedy.EstimatedDispersion, "Dispersion.Estimated"),
        (Remedy.FixedDispersion, "Dispersion.Fixed"),
        (Remedy.NormalResponse, "Distribution.Normal"),
        (Remedy.ResponseScale, "ComparisonScale.Response"),
        (Remedy.Ranks, "ResponseOptions.Ranks"),
        (Remedy.BinomialDistribution, "Distribution.Binomial"),
        (Remedy.Transform, "Transformation.Log or Sqrt"),
        (Remedy.LogScale, "Transformation.Log"),
        (Remedy.Random, "a random term in the formula"),
        (Remedy.UnequalVariances, "Fit.WithUnequalVariances"),
        (Remedy.GiveScores, "Family.Polynomial"),
        (Remedy.NameMethod, "a Method"),
        (Remedy.Calibrate, "Method.Calibrated"),
    ];

    private static readonly string[] AllHints = Array.ConvertAll(Calls, entry => entry.Remedy.Hint);

    // The search comes first because it is much quicker to start than a pattern.
    public static string InCSharp(string message) =>
        Array.Exists(AllHints, hint => message.Contains(hint, StringComparison.Ordinal))
            ? Hints().Replace(message, found => Array.Find(Calls, entry => entry.Remedy.Hint == found.Value).Call is string call ? $"({call})" : found.Value)
            : message;

    public static InferenceException Refusal(InferenceError error) => new(error, InCSharp(error.Message));

    /// <summary>Does some work, and rewords its refusal.</summary>
    public static T Reworded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InferenceException refusal)
        {
            throw Refusal(refusal.Error);
        }
    }

    /// <summary>Awaits some work, and rewords its refusal.</summary>
    public static async Task<T> RewordedAsync<T>(Task<T> work)
    {
        try
        {
            return await work.ConfigureAwait(false);
        }
        catch (InferenceException refusal)
        {
            throw Refusal(refusal.Error);
        }
    }

    /// <summary>A report with its messages reworded. Labels and values stay as they are.</summary>
    public static Report Reword(Report report, Func<string, string> reword, params string[] earlierWarnings)
    {
        // A choice's option stands alone, but a call is recognised by its parentheses.
        string InOption(string option) => reword($"({option})")[1..^1];

        Cell InCell(Cell cell) => cell switch
        {
            Cell.Text message => Cell.NewText(reword(message.text)),
            Cell.Items list => Cell.NewItems(Array.ConvertAll(list.items, InCell)),
            Cell.Fields choice => Cell.NewFields(Array.ConvertAll(choice.fields, field => field.Item1 == "option" ? Tuple.Create(field.Item1, Cell.NewText(InOption(CellModule.display(field.Item2)))) : field)),
            _ => cell,
        };

        static bool HasMessages(string key) => key is "warnings" or Core.Choices.Key;

        // With several responses, columns list the warnings and the choices of each.
        Table InTable(Table table) => table.Key == "responses" && Array.Exists(table.Columns, column => HasMessages(column.Key))
            ? new(table.Key, table.Title, table.Columns, TableRows.ofSeq(table.Rows.Length, Reworded(table)), table.Footer)
            : table;

        IEnumerable<Cell[]> Reworded(Table table) =>
            TableRows.all(table).Select(Cell[] (row) => [.. row.Select((cell, place) => HasMessages(table.Columns[place].Key) ? InCell(cell) : cell)]);

        return new(
            report.Title,
            Array.ConvertAll(report.Facts, fact => HasMessages(fact.Key) ? new Fact(fact.Key, fact.Label, InCell(fact.Value)) : fact),
            Array.ConvertAll(report.Tables, InTable),
            report.MainTable,
            report.Figures,
            [.. report.Notes.Select(reword)],
            [.. earlierWarnings, .. report.Warnings.Select(reword)],
            report.Conclusion,
            report.Methods);
    }

    [GeneratedRegex(OwnText + @"|\([^()']+\)")]
    private static partial Regex Hints();
}
