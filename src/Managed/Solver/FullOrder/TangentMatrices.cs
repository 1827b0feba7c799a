using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

internal enum TangentBlocks
{
    /// <summary>Enough where the preconditioner is applied alone, the stiffness is constant and the scaling is kept.</summary>
    PreconditionerOfFlow,
    AllButStiffness,
    All,
}

/// <summary>
/// The scaled tangent of a stage, in blocks for flow (T and p) and solid (u), and the matrix that preconditions it:
/// block triangular, with flow at a fixed stress and a stiffness that leaves out the weight of water.
/// </summary>
internal sealed class TangentMatrices : IDisposable
{
    private readonly NodalMatrix flow, flowBySolid, solidByFlow, solid, fixedStressFlow, stiffness;
    private readonly int cells;
    private readonly CellMatrices elements = new();

    public TangentMatrices(DistributedMesh mesh, bool isSymmetric)
    {
        (cells, IsSymmetric) = (mesh.Cells.Length, isSymmetric);
        // Heat drives the pressure far more than the reverse, so a split of the flow block takes T first.
        Flow = new NodalUnknowns(mesh.Part, [Field.Temperature, Field.Pressure]);
        Solid = new NodalUnknowns(mesh.Part, [Field.Displacement]);
        Sparsity ofFlow = Sparsity.Of(mesh, Field.Pressure, Field.Pressure);
        Sparsity ofSolid = Sparsity.Of(mesh, Field.Displacement, Field.Displacement);
        flow = new(mesh, Flow, Flow, ofFlow);
        fixedStressFlow = new(mesh, Flow, Flow, ofFlow);
        flowBySolid = new(mesh, Flow, Solid, Sparsity.Of(mesh, Field.Pressure, Field.Displacement));
        solidByFlow = new(mesh, Solid, Flow, Sparsity.Of(mesh, Field.Displacement, Field.Pressure));
        stiffness = new(mesh, Solid, Solid, ofSolid);
        if (isSymmetric)
            stiffness.Matrix.MarkSymmetricPositiveDefinite();
        solid = mesh.Case.Gravity == default ? stiffness : new(mesh, Solid, Solid, ofSolid);

        long first = Flow.Nodes.FirstOwned * Flow.Width + Solid.Nodes.FirstOwned * Solid.Width;
        FlowRows = IndexSet.Stride(mesh.Ranks, Flow.OwnedSize, first, Flow.Width);
        SolidRows = IndexSet.Stride(mesh.Ranks, Solid.OwnedSize, first + Flow.OwnedSize, Solid.Width);
        Exact = Mat.CreateNest(
            mesh.Ranks, [FlowRows, SolidRows], [flow.Matrix, flowBySolid.Matrix, solidByFlow.Matrix, solid.Matrix]);
        Preconditioning = Mat.CreateNest(
            mesh.Ranks, [FlowRows, SolidRows], [fixedStressFlow.Matrix, null, solidByFlow.Matrix, stiffness.Matrix]);
    }

    /// <summary>Whether the <see cref="Stiffness"/> is.</summary>
    public bool IsSymmetric { get; }

    public NodalUnknowns Flow { get; }

    public NodalUnknowns Solid { get; }

    public IndexSet FlowRows { get; }

    public IndexSet SolidRows { get; }

    public Mat Exact { get; }

    public Mat Preconditioning { get; }

    public Mat Stiffness => stiffness.Matrix;

    /// <summary>That of the last assembly. The first in another must be of all blocks.</summary>
    public int Phase { get; private set; }

    /// <summary>Collective. For a stage like the present one, but of this weight. The other blocks are kept.</summary>
    public void Assemble(StageEquations equations, FieldVector state, double weight, Scaling scaling, TangentBlocks blocks)
    {
        using IDisposable timed = Petsc.Event("RomTangent");
        if (Phase != equations.Phase)
        {
            Phase = equations.Phase;
            Flow.Constrain(Phase);
            Solid.Constrain(Phase);
        }
        NodalMatrix[] exact = blocks == TangentBlocks.PreconditionerOfFlow ? []
            : blocks == TangentBlocks.All && solid != stiffness ? [flow, flowBySolid, solidByFlow, solid]
            : [flow, flowBySolid, solidByFlow];
        NodalMatrix[] approximate = blocks == TangentBlocks.All ? [fixedStressFlow, stiffness] : [fixedStressFlow];
        foreach (NodalMatrix matrix in exact.Concat(approximate))
            matrix.Begin();
        foreach (var (index, batch) in equations.Terms.Sets.Index())
        {
            if (equations.Points.IsIdle(index))
                continue;
            PointTangent tangent = equations.Points.Tangent(index, state, weight);
            Add(exact, batch, tangent, scaling);
            if (index < cells)
                tangent.FixStress();
            tangent.DropWeight();
            Add(approximate, batch, tangent, scaling);
        }
        foreach (NodalMatrix matrix in exact.Concat(approximate))
            matrix.End();
        Exact.Assemble();
        Preconditioning.Assemble();
    }

    public void Dispose()
    {
        NodalMatrix[] blocks = [flow, flowBySolid, solidByFlow, solid, fixedStressFlow, stiffness];
        foreach (IDisposable owned in (IDisposable[])[Exact, Preconditioning, FlowRows, SolidRows, .. blocks])
            owned.Dispose();
    }

    private void Add(ReadOnlySpan<NodalMatrix> matrices, CellBatch batch, PointTangent tangent, Scaling scaling)
    {
        foreach (NodalMatrix matrix in matrices)
        {
            elements.Compute(
                batch, tangent, matrix.Rows.Components, matrix.Columns.Components, scaling.Equation, scaling.Unknown);
            matrix.AddElements(batch, elements.Tiles);
        }
    }
}
