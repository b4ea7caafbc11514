using System.Runtime.InteropServices;

namespace Inference.Data;

internal static class StandardInput
{
    private const int GetDescriptorFlags = 1;
    private const int CloseOnExec = 1;

    /// <summary>
    /// Whether the process started without one. The runtime then takes descriptor 0 for a pipe of its own, and a read
    /// would wait for ever. That pipe is marked close-on-exec, which an inherited descriptor cannot be.
    /// </summary>
    public static bool IsClosed =>
        (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS()) && (Control(0, GetDescriptorFlags) & CloseOnExec) != 0;

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Control(int descriptor, int command);
}
