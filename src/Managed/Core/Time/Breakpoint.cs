namespace RomPetsc.Time;

/// <summary>A time, in s, at which a load jumps or has a kink.</summary>
internal readonly record struct Breakpoint(double Time, bool IsJump)
{
    public static Comparer<Breakpoint> ByTime { get; } = Comparer<Breakpoint>.Create((a, b) => a.Time.CompareTo(b.Time));
}
