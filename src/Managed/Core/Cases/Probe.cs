using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases;

internal sealed record Probe(string Name, Point3 Position, Origin Origin);
