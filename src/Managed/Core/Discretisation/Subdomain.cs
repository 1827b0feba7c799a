using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

internal enum Geometry { PlaneStrain, Axisymmetric, Solid }

/// <summary>
/// A rank's own cells of a <see cref="Domain"/>, which it lets go unless parameters move the mesh. A field's local
/// vector is indexed by node * components + component, and holds the change since t = 0 in SI units.
/// </summary>
internal sealed class Subdomain
{
    public required CaseDefinition Case { get; init; }

    public required string MeshSha256 { get; init; }

    /// <summary>What it was cut from, if parameters move the mesh.</summary>
    public required Domain? Movable { get; init; }

    /// <summary>In a training whose mesh moves, the same blocks on each of its geometries. Otherwise just this part.</summary>
    public IReadOnlyList<Subdomain> Geometries
    {
        get => field ?? [this];
        set;
    }

    /// <summary>Where each of the case's <see cref="CaseDefinition.ProbesAndLines"/> lies, on any rank.</summary>
    public required IReadOnlyList<Point3> Probes { get; init; }

    public required Geometry Geometry { get; init; }

    public int Dimension => Geometry == Geometry.Solid ? 3 : 2;

    /// <summary>The longest side of the whole mesh's box.</summary>
    public required double Size { get; init; }

    public required long TotalCells { get; init; }

    public required long TotalUnknowns { get; init; }

    /// <summary>The space of degree 1. A vertex has the same owner in every space.</summary>
    public NodeSpace Vertices => SpacesByDegree[0];

    /// <summary>The cells by material. A cell that has several in turn is in a block of each.</summary>
    public required IReadOnlyList<CellBlock> Blocks { get; init; }

    /// <summary>The facets and cells of the terms other than the materials.</summary>
    public required IReadOnlyList<CellBlock> BoundaryBlocks { get; init; }

    /// <summary>In the order of <see cref="Load.Of"/>, on every rank.</summary>
    public required IReadOnlyList<DiscreteLoad> Loads { get; init; }

    /// <summary>The same on every rank.</summary>
    public required IReadOnlyList<TimedLoad> TimedLoads { get; init; }

    public required IReadOnlyList<PointStencil> OutputPoints { get; init; }

    /// <summary>One for each quantity that is an outflow, on every rank.</summary>
    public required IReadOnlyList<Outlet> Outlets { get; init; }

    public required NodeSpace[] SpacesByDegree { private get; init; }

    public required Constraints[][] ConstraintsByPhase { private get; init; }

    /// <inheritdoc cref="Domain.At"/>
    public Subdomain At(double[] parameters) => Movable?.At(parameters) is { } moved && moved != Movable ? moved.Part() : this;

    /// <summary>Pressure and temperature share one.</summary>
    public NodeSpace Nodes(int field) => SpacesByDegree[Degrees.Of(field, Case.Mesh.Order) - 1];

    public int Components(int field) => field == Field.Displacement ? Dimension : 1;

    /// <summary>Those of one of the case's <see cref="CaseDefinition.Phases"/>; by default, of the initial state.</summary>
    public Constraints Constraints(int field, int phase = 0) => ConstraintsByPhase[phase][field];

    /// <summary>The <see cref="Blocks"/> whose material is there at this time.</summary>
    public IEnumerable<CellBlock> BlocksAt(double[] parameters, double time) =>
        Blocks.Where(block => Case.Materials[block.Term].Period.At(parameters).Contains(time));
}

internal static class Degrees
{
    /// <summary>Taylor-Hood: pressure and temperature are one degree below displacement.</summary>
    public static int Of(int field, int order) => field == Field.Displacement ? order : order - 1;
}
