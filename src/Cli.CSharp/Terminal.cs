using System.Text;

namespace Inference.Cli;

/// <summary>The tool's two streams. Results go to one; warnings, errors and progress to the other.</summary>
internal sealed class Terminal(Stream results, Stream messages, Func<bool> showsProgress) : IProgress<double>
{
    private const string EraseLine = "\r                    \r";
    private readonly Lock gate = new();
    private long nextUpdate = Environment.TickCount64 + 500;
    private bool progressShown;

    public Stream Results => results;

    public void Say(string prefix, string message)
    {
        // A message may quote the user's data, whose control characters must not reach the terminal.
        static bool IsHidden(char c) => (char.IsControl(c) && c != '\n') || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        EndProgress();
        Write(prefix + string.Concat(message.Select(c => IsHidden(c) ? $"\\u{(int)c:x4}" : c.ToString())) + "\n");
    }

    public void Report(double value)
    {
        lock (gate)
        {
            if (Environment.TickCount64 >= nextUpdate && showsProgress())
            {
                nextUpdate = Environment.TickCount64 + 100;
                progressShown = true;
                Write($"{EraseLine}Working: {(int)(100 * value)}%");
            }
        }
    }

    public void EndProgress()
    {
        lock (gate)
        {
            if (progressShown)
            {
                progressShown = false;
                Write(EraseLine);
            }
        }
    }

    private void Write(string text)
    {
        try
        {
            messages.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (IOException)
        {
            // There is nowhere left to say so; the exit code still tells.
        }
    }
}
