namespace RomPetsc.Output;

/// <summary>Puts failures of the file system in a user's words.</summary>
internal static class FileErrors
{
    // .NET passes on errno as the HResult on Unix, and the Win32 code on Windows.
    private const int NoSpace = 28, WindowsDiskFull = unchecked((int)0x80070070);
    private const int LinuxLocked = 11, MacLocked = 35, WindowsLocked = unchecked((int)0x80070020);

    public static bool Includes(Exception error) => error is IOException or UnauthorizedAccessException || IsTooLarge(error);

    /// <summary>.NET reports EFBIG as a bad argument. Compiled ahead of time, it gives only the name of its message.</summary>
    public static bool IsTooLarge(Exception error) => error is ArgumentOutOfRangeException
        && (error.Message.Contains("file length", StringComparison.Ordinal)
            || error.Message.Contains("FileLengthTooBig", StringComparison.Ordinal));

    /// <summary>The failure of the file system that this is or wraps, if any. PureHDF wraps them as it writes.</summary>
    public static Exception? Within(Exception? error) => error is null || Includes(error) ? error : Within(error.InnerException);

    /// <summary>The end of a sentence.</summary>
    public static string Reason(Exception error) => error switch
    {
        UnauthorizedAccessException => "permission is denied.",
        _ when IsTooLarge(error) => "it would be larger than the file system or 'ulimit -f' allows.",
        DirectoryNotFoundException => "a folder on its path is missing, or is a file.",
        { HResult: NoSpace or WindowsDiskFull } => "the disk is full. Free some space and run again.",
        { HResult: LinuxLocked or MacLocked or WindowsLocked } => "another run is writing there.",
        _ => error.Message.TrimEnd('.') + ".",
    };

    /// <summary>Removes litter if it can. Failing to is not worth hiding the error that left the litter.</summary>
    public static void TidyUp(Action remove)
    {
        try
        {
            remove();
        }
        catch (Exception error) when (Includes(error))
        {
        }
    }
}
