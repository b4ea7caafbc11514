using Inference.Core;

namespace Inference.Data;

/// <summary>Sizes that bound the time and memory of reading.</summary>
internal static class ReadLimits
{
    public const int LineBytes = 8_000_000;
    public const int Columns = 250_000;
    public const int LevelLength = 1_000;
    public const int LevelsTimesResponses = 2_000_000;
    public const long WorkbookBytes = 500_000_000;
    public const long SheetCells = 100_000_000;
    public const int EstimatesBytes = 100_000_000;
    public const int ContrastWeights = 10_000_000;
    public const int KeptValues = 200_000;

    public static void RequireLevels(int levels, int responses, string factor, bool isGrouping = false)
    {
        // The core limits the levels of a mixed model's groupings, which may be many more.
        if (levels > Limits.levels && !isGrouping)
        {
            throw Refusal.Limit(
                $"levels of {Wording.Quote(factor)}",
                Limits.levels,
                Say($"If the column identifies rows, name another with {Setting.Group}."));
        }

        if (responses > 1 && (long)levels * responses > LevelsTimesResponses)
        {
            throw Refusal.Limit(
                $"levels of {Wording.Quote(factor)} times responses",
                LevelsTimesResponses,
                "Analyse fewer responses in one run.");
        }
    }

    public static InferenceException TooManySheetCells() => Refusal.Limit("cells in the used range of the sheet", SheetCells, "Copy the table to a new sheet.");

    public static void RequireColumns(int columns)
    {
        if (columns > Columns)
        {
            throw Refusal.Limit("columns", Columns, Say($"Check the delimiter ({Setting.Delimiter}), or split the file."));
        }
    }
}
