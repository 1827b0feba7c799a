using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases;

/// <summary>A point whose history is written. A material, if one is named, chooses its side of a border.</summary>
internal sealed record Probe(string Name, Point3 Position, Origin Origin, string? Material = null);
