using System.Text;

namespace Inference.Data;

/// <summary>Reads a list of names as typed on a command line.</summary>
public static class NameList
{
    /// <summary>Splits at commas, with CSV quoting: <c>a,"b,c"</c> is two names. Padding is removed.</summary>
    /// <param name="text">The list.</param>
    public static IReadOnlyList<string> Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        List<string> names = [];
        try
        {
            using var rows = new SepRows(Encoding.UTF8.GetBytes(text + "\n"), ',', 1);
            while (rows.MoveNext())
            {
                for (int place = 0; place < rows.Count; place++)
                {
                    names.Add(CellText.Name(rows[place]));
                }
            }
        }
        catch (InferenceException refusal) when (refusal.Error.IsInvalidData)
        {
            throw Refusal.Request($"The list {Wording.Quote(text)} opens a quotation mark that is not closed.");
        }

        return names.Contains("") ? throw Refusal.Request($"The list {Wording.Quote(text)} has an empty name.") : names;
    }
}
