using System.Runtime.InteropServices;
using System.Text;

namespace RomPetsc.Cli.Terminal;

/// <summary>
/// Writes UTF-8 to the standard streams. On Unix it avoids System.Console, which sends escape codes under mpiexec, and
/// FileStream, which keeps its own offset and would overwrite what PETSc prints into the same file.
/// </summary>
internal static unsafe partial class StandardStreams
{
    private const int Output = 1, Error = 2;
    private const int Interrupted = 4, BrokenPipe = 32, LinuxBusy = 11, MacBusy = 35;

    public static bool ErrorIsTerminal =>
        !OperatingSystem.IsWindows() && IsTerminal(Error) == 1 && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>A reader that has gone, such as head, is no error; a full disk is.</summary>
    public static void WriteOutput(string text)
    {
        if (Write(Output, text) is not (0 or BrokenPipe) and int code)
            throw new IOException($"Standard output cannot be written: {Marshal.GetPInvokeErrorMessage(code)}.");
    }

    /// <summary>A log that cannot be written does not stop the work.</summary>
    public static void WriteError(string text) => Write(Error, text);

    /// <summary>Gives errno, or zero.</summary>
    private static int Write(int descriptor, string text)
    {
        if (OperatingSystem.IsWindows())
            return WriteToConsole(descriptor, text);
        ReadOnlySpan<byte> left = Encoding.UTF8.GetBytes(text);
        while (!left.IsEmpty)
        {
            nint written;
            fixed (byte* bytes = left)
                written = Write(descriptor, bytes, left.Length);
            if (written >= 0)
                left = left[(int)written..];
            else if (Marshal.GetLastPInvokeError() is not (Interrupted or LinuxBusy or MacBusy) and int code)
                return code;
            else
                Thread.Sleep(1);
        }
        return 0;
    }

    private static int WriteToConsole(int descriptor, string text)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        (descriptor == Output ? Console.Out : Console.Error).Write(text);
        return 0;
    }

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(int descriptor, byte* bytes, nint count);

    [LibraryImport("libc", EntryPoint = "isatty")]
    private static partial int IsTerminal(int descriptor);
}
