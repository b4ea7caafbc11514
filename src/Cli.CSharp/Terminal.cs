using System.Text;

namespace Inference.Cli;

/// <summary>The tool's two streams. Results go to one; warnings, errors and progress to the other.</summary>
internal sealed class Terminal(Stream results, Stream messages, Func<bool> showsProgress, TimeProvider? clock = null, Func<bool>? showsResults = null)
{
    private const string EraseLine = "\r                    \r";
    private static readonly TimeSpan Sampled = TimeSpan.FromSeconds(2), LongWait = TimeSpan.FromMinutes(1);
    private readonly Lock gate = new();
    private readonly TimeProvider time = clock ?? TimeProvider.System;
    private readonly long start = (clock ?? TimeProvider.System).GetTimestamp();
    private TimeSpan nextUpdate = TimeSpan.FromMilliseconds(500);
    private Stage stage;
    private double shareDone;
    private bool progressShown;
    private (TimeSpan Time, double Share) stageStart;
    private bool hasWarnedOfWait;

    private enum Stage
    {
        Reading,
        Fitting,
        Computing,
        Reporting,
    }

    public Stream Results => results;

    /// <summary>The options that would shorten a long computation, as a sentence.</summary>
    public string Shortcut { get; set; } = "";

    public IProgress<double> Reading => new Listener(share => Advance(Stage.Reading, share));

    public IProgress<double> Fitting => new Listener(share => Advance(Stage.Fitting, share));

    public IProgress<double> Reporting => new Listener(share => Advance(Stage.Reporting, share));

    /// <summary>Receives the progress of a computation, which may be one of several equal parts, counted from 0.</summary>
    public IProgress<double> Computing(int part = 0, int parts = 1) => new Listener(share => Advance(Stage.Computing, (part + share) / parts));

    /// <summary>The same output, whose growth is shown as progress unless the output itself is on the screen.</summary>
    public Stream Watching(Stream output) => new MeteredStream(output, megabytes =>
    {
        if (output != results || showsResults?.Invoke() == false)
        {
            Wrote(megabytes);
        }
    });

    public void Say(string prefix, string message)
    {
        // A message may quote the user's data, whose control characters must not reach the terminal.
        EndProgress();
        Write(prefix + Names.Isolate(string.Join('\n', message.Split('\n').Select(CoreFacts.Printable))) + "\n");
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

    /// <summary>Neither the stage nor its share ever goes back.</summary>
    private void Advance(Stage reached, double share)
    {
        lock (gate)
        {
            if (reached < stage || (reached == stage && !(share >= shareDone)))
            {
                return;
            }

            TimeSpan now = time.GetElapsedTime(start);
            (stageStart, stage, shareDone) = (reached > stage ? (now, share) : stageStart, reached, share);
            WarnOfWait(now - stageStart.Time, share - stageStart.Share);
            Show(() => $"{stage}: {(int)(100 * share)}%");
        }
    }

    /// <summary>The pace of a stage's first seconds tells whether it will take minutes.</summary>
    private void WarnOfWait(TimeSpan spent, double gained)
    {
        double minutes = spent.TotalMinutes * (1 - shareDone) / gained;
        if (!hasWarnedOfWait && spent >= Sampled && gained > 0 && minutes >= LongWait.TotalMinutes)
        {
            hasWarnedOfWait = true;
            Say("note: ", $"At this pace the work may take {(minutes < 120 ? "minutes" : "hours")}. {(stage >= Stage.Computing ? Shortcut : "")}".TrimEnd());
        }
    }

    private void Wrote(long megabytes)
    {
        lock (gate)
        {
            Show(() => $"Writing: {megabytes} MB");
        }
    }

    private void Show(Func<string> progress)
    {
        TimeSpan now = time.GetElapsedTime(start);
        if (now >= nextUpdate && showsProgress())
        {
            nextUpdate = now + TimeSpan.FromMilliseconds(100);
            progressShown = true;
            Write(EraseLine + progress());
        }
    }

    private void Write(string text)
    {
        try
        {
            messages.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // There is nowhere left to say so; the exit code still tells.
        }
    }

    // Progress<T> would post each report to the thread pool, out of order.
    private sealed class Listener(Action<double> receive) : IProgress<double>
    {
        public void Report(double value) => receive(value);
    }
}
