using Inference.Cli;

WarmUp.Start(args);
if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
{
    Console.OutputEncoding = System.Text.Encoding.UTF8;
}

var interruption = new CancellationTokenSource();
Signals.Handle(interruption);
var terminal = new Terminal(Console.OpenStandardOutput(), Console.OpenStandardError(), () => !Console.IsErrorRedirected, showsResults: () => !Console.IsOutputRedirected);
return Tool.Run(args, terminal, interruption.Token);
