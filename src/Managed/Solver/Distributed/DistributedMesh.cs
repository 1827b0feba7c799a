using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Interop;
using RomPetsc.Physics;

namespace RomPetsc.Distributed;

/// <summary>This rank's part of a case's mesh, ready for assembly, and its links to the other ranks.</summary>
internal sealed class DistributedMesh : IDisposable
{
    private readonly Halo vectors, scalars;

    public DistributedMesh(Subdomain part, Communicator ranks)
    {
        (Part, Ranks) = (part, ranks);
        if (ranks.Size > 2)
        {
            // Several ranks' shares of a matrix entry are then added in a fixed order, so that runs repeat to the last digit.
            Petsc.SetDefaultOption("-matstash_legacy", "true");
            Petsc.SetDefaultOption("-matstash_reproduce", "true");
        }
        Cells = CellBatch.Of(part, part.Blocks);
        Batches = [.. Cells, .. CellBatch.Of(part, part.BoundaryBlocks)];
        OutputPoints = OutputBatch.Of(part);
        if (part.Geometries.Count > 1)
        {
            PointSet[][] sets = [.. part.Geometries.Select(each => CellBatch.Of(each, each.Blocks.Concat(each.BoundaryBlocks))
                .Concat(OutputBatch.Of(each).Select(group => group.Points)).ToArray())];
            foreach (var (index, set) in Batches.Concat(OutputPoints.Select(group => group.Points)).Index())
                set.Geometries = Array.ConvertAll(sets, ofGeometry => ofGeometry[index]);
        }
        Strains = StrainSet.For(part.Dimension, part.Geometry == Geometry.Axisymmetric, part.Case.Gravity);
        vectors = new Halo(ranks, part.Nodes(Field.Displacement), part.Dimension);
        scalars = new Halo(ranks, part.Nodes(Field.Pressure), 1);
    }

    public Subdomain Part { get; }

    public CaseDefinition Case => Part.Case;

    public Communicator Ranks { get; }

    public StrainSet Strains { get; }

    public CellBatch[] Cells { get; }

    /// <summary>Those of all terms, the <see cref="Cells"/> first.</summary>
    public CellBatch[] Batches { get; }

    public OutputGroup[] OutputPoints { get; }

    /// <inheritdoc cref="OutputBatch.RecoversDilation"/>
    public bool RecoversDilation
    {
        get;
        set
        {
            field = value;
            Array.ForEach(OutputPoints, group => ((OutputBatch)group.Points).RecoversDilation = value);
        }
    } = true;

    public Halo Halo(int field) => Field.Evolves(field) ? scalars : vectors;

    public void Dispose()
    {
        vectors.Dispose();
        scalars.Dispose();
    }
}
