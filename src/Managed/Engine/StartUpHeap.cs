using System.Runtime.InteropServices;

namespace RomPetsc.Engine;

/// <summary>
/// Readies the heap for a command that may last only milliseconds. In a virtual machine, a collection and the page faults of
/// loading a model would otherwise take a third of the time. It is not for the C interface, whose process is not ours.
/// </summary>
internal static unsafe partial class StartUpHeap
{
    private const int Reserve = 32 << 20, HugePage = 2 << 20, UseHugePages = 14, Collapse = 25;

    public static void Prepare()
    {
        // This commits the reserve in long stretches, which huge pages need. Collections resume once it is used up.
        if (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < 16L * Reserve || !GC.TryStartNoGCRegion(Reserve, Reserve / 2))
            return;

        // The reserve follows the newest object, whose own stretch has small pages already. Advice that fails does no harm.
        fixed (byte* newest = new byte[1])
        {
            nint start = (nint)newest & -HugePage;
            _ = Advise(start, 2 * Reserve, UseHugePages);
            _ = Advise(start, HugePage, Collapse);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nint length, int advice);
}
