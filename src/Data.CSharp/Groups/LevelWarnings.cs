using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Warnings about levels and rows that are left out.</summary>
internal static class LevelWarnings
{
    public static void ForEmpty(List<string> levels, string factor, string response, Remarks remarks)
    {
        if (levels.Count > 0)
        {
            remarks.Warn(
                $"Left out {(levels.Count == 1 ? "the level" : "the levels")} {Listing(levels)} of {Quote(factor)}, "
                + $"where every value of {Quote(response)} is missing.");
        }
    }

    public static void ForIncomplete(List<string> levels, string factor, Remarks remarks)
    {
        if (levels.Count > 0)
        {
            remarks.Warn(
                $"Left out {(levels.Count == 1 ? "the level" : "the levels")} {Listing(levels)} of {Quote(factor)}, where every row with a response "
                + "is blank in another column of the model.");
        }
    }

    public static void ForUnlabelled(long rows, string factor, Remarks remarks)
    {
        if (rows > 0)
        {
            remarks.Warn($"Left out {Plural(rows, "row")} with a value but no level of {Quote(factor)}.");
        }
    }
}
