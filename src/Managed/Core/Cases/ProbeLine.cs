using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases;

/// <summary>Evenly spaced points from one place to another, both included. Each is read like a probe.</summary>
internal sealed record ProbeLine(string Name, Point3 From, Point3 To, int Count, Origin Origin, string? Material)
{
    public IEnumerable<Probe> Points => Enumerable.Range(0, Count).Select(index => new Probe(
        $"{Name}[{index + 1}]", index == Count - 1 ? To : From + index / (Count - 1.0) * (To - From), Origin, Material));
}
