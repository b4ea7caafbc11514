using System.Runtime.InteropServices;

namespace Inference.Cli;

/// <summary>Lets the tool be stopped without leaving a temporary file.</summary>
internal static class Signals
{
    // SIGXFSZ, on Linux and macOS alike.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    // Kept to the end of the process, since a signal can be delivered after the write that raised it has failed.
    private static readonly List<PosixSignalRegistration> Registrations = [];

    public static void Handle(CancellationTokenSource interruption)
    {
        On(context => Interrupt(context, interruption), PosixSignal.SIGINT, PosixSignal.SIGTERM);
        // These still end the process themselves. The wait is bounded because a write to a pipe may block.
        On(_ => Output.StopWriting(TimeSpan.FromSeconds(30)), PosixSignal.SIGHUP, PosixSignal.SIGQUIT);
        if (!OperatingSystem.IsWindows())
        {
            // The write then fails as any other does.
            On(context => context.Cancel = true, FileTooLarge);
        }
    }

    private static void On(Action<PosixSignalContext> handler, params ReadOnlySpan<PosixSignal> signals)
    {
        foreach (PosixSignal signal in signals)
        {
            Registrations.Add(PosixSignalRegistration.Create(signal, handler));
        }
    }

    // Cancelling lets temporary files be removed. A read that blocks cannot be cancelled, so the process then ends anyway.
    private static void Interrupt(PosixSignalContext context, CancellationTokenSource interruption)
    {
        context.Cancel = true;
        interruption.Cancel();
        Task.Delay(500).ContinueWith(_ => Output.AfterWriting(() => Environment.Exit(Tool.Interrupted)), TaskScheduler.Default);
    }
}
