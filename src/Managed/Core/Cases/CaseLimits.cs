namespace RomPetsc.Cases;

/// <summary>Far beyond real cases; they keep a slip of the finger from filling the memory.</summary>
internal static class CaseLimits
{
    public const int FileBytes = 4 << 20;
    public const int Steps = 1_000_000;
    public const int Parameters = 1000;

    /// <summary>For each of materials, boundaries, sources, probes and quantities, and for the points of all lines.</summary>
    public const int Entries = 10_000;
    public const int TableRows = 1_000_000;
}
