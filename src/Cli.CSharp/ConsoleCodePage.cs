using System.Runtime.InteropServices;

namespace Inference.Cli;

/// <summary>The code page of a Windows console outlives the process that sets it, so the tool puts it back.</summary>
internal static class ConsoleCodePage
{
    private const uint Utf8 = 65001;

    private static Action? restore;

    public static void UseUtf8()
    {
        Switch(GetConsoleOutputCP(), page => SetConsoleOutputCP(page));
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Restore();
    }

    public static void Switch(uint current, Action<uint> set)
    {
        set(Utf8);
        restore = () => set(current);
    }

    public static void Restore() => Interlocked.Exchange(ref restore, null)?.Invoke();

    [DllImport("kernel32.dll")]
    private static extern uint GetConsoleOutputCP();

    [DllImport("kernel32.dll")]
    private static extern int SetConsoleOutputCP(uint page);
}
