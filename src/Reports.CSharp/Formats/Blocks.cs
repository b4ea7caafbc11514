namespace Inference.Reports.Formats;

/// <summary>Writes blocks of lines with a blank line between them, a line at a time.</summary>
internal sealed class Blocks(TextWriter output)
{
    private string separator = "";

    /// <summary>Each text that is not empty as a block of its own.</summary>
    public void Paragraphs(params IEnumerable<string> texts)
    {
        foreach (var text in texts.Where(text => text != ""))
        {
            Lines([text]);
        }
    }

    public void Lines(IEnumerable<string> lines)
    {
        output.Write(separator);
        separator = "\n";
        foreach (var line in lines)
        {
            output.Write(line);
            output.Write('\n');
        }
    }
}
