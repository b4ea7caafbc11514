using System.ComponentModel;
using System.Diagnostics;

namespace Inference.Benchmarks;

/// <summary>What one run of a program took and printed.</summary>
internal sealed record Finished(double Seconds, double PeakMegabytes, string Output);

internal static class Measure
{
    /// <summary>Null if the program is missing or fails. Watching memory polls the process, so it is a run of its own.</summary>
    public static Finished? Process(string program, string arguments, bool watchMemory = false, bool keepOutput = true)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = Repository.Root };
        try
        {
            var clock = Stopwatch.StartNew();
            using Process process = System.Diagnostics.Process.Start(start)!;
            using var output = new MemoryStream();
            Task drained = Task.WhenAll(process.StandardOutput.BaseStream.CopyToAsync(keepOutput ? output : Stream.Null), process.StandardError.ReadToEndAsync());
            double peak = watchMemory ? PeakMegabytes(process) : 0;
            process.WaitForExit();
            drained.Wait();
            return process.ExitCode == 0 ? new(clock.Elapsed.TotalSeconds, peak, System.Text.Encoding.UTF8.GetString(output.ToArray())) : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>The median time of a call in this process, after a second of warming up.</summary>
    public static double Warm(Action work)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 1;)
        {
            work();
        }

        return Median(Enumerable.Range(0, 15).Select(_ =>
        {
            var clock = Stopwatch.StartNew();
            work();
            return clock.Elapsed.TotalSeconds;
        }));
    }

    public static string Show(double seconds) =>
        seconds >= 0.1 ? $"{seconds:G3} s" : seconds >= 1e-3 ? $"{seconds * 1e3:G3} ms" : $"{seconds * 1e6:G3} µs";

    private static double PeakMegabytes(Process process)
    {
        long peak = 0;
        try
        {
            for (; !process.WaitForExit(2); process.Refresh())
            {
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
        }
        catch (InvalidOperationException)
        {
            // The process ended between the two calls.
        }

        return peak / 1e6;
    }
}
