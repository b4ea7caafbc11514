namespace Inference;

/// <summary>Facts whose home is the core, for the tool, which sees only the facade.</summary>
internal static class CoreFacts
{
    public static int MostLevels => Core.Limits.levels;

    public static double UsualLevel => Core.OptionsModule.defaults.Level;

    /// <summary>Text with the characters that could move a cursor or reorder a line spelled out.</summary>
    public static string Printable(string text) => Core.CellModule.printable(text);
}
