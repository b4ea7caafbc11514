using System.Runtime.InteropServices;
using System.Text;
using Inference.Cli;

WarmUp.Start(args);
if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
{
    Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
}

using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
var terminal = new Terminal(Console.OpenStandardOutput(), Console.OpenStandardError(), () => !Console.IsErrorRedirected);
return Tool.Run(args, terminal, interruption.Token);

// Cancelling lets temporary files be removed. A read that blocks cannot be cancelled, so the process then ends anyway.
void Interrupt(PosixSignalContext context)
{
    context.Cancel = true;
    interruption.Cancel();
    Task.Delay(500).ContinueWith(_ => Output.AfterWriting(() => Environment.Exit(Tool.Interrupted)), TaskScheduler.Default);
}
