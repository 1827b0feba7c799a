using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases;

/// <summary>The <c>[mesh]</c> table. Paths are resolved against the case file's folder.</summary>
internal sealed record MeshSettings(string Path, int Order, bool Axisymmetric, Origin Origin)
{
    /// <summary>Files that each hold a group of a VTU mesh.</summary>
    public IReadOnlyList<string> Boundaries { get; init; } = [];

    /// <summary>The mesh's file, and then the <see cref="Boundaries"/>.</summary>
    public IEnumerable<string> Files => Boundaries.Prepend(Path);

    public MeshMove? Move { get; init; }

    /// <summary>How many times every edge is cut in two.</summary>
    public int Refine { get; init; }

    /// <summary>Refinement stops short of more cells than this, for a caller that only counts the rest.</summary>
    public long MostRefinedCells { get; init; } = long.MaxValue;

    /// <summary>The parameters of a single solve, at which the mesh is then bound. Null stands for their own values.</summary>
    public double[]? SolvedAt { get; init; }

    /// <summary>Only in the case of a reduced model, or of its training, whose ranges move the mesh.</summary>
    public GeometryInterpolation? Interpolation { get; init; }

    /// <summary>Where a point of the mesh file goes.</summary>
    public Point3 Moved(ReadOnlySpan<double> parameters, Point3 inFile) => Move?.Apply(parameters, inFile) ?? inFile;
}
