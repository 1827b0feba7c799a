using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Interop;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// Finds the function, zero where the field is prescribed, whose H¹ product is a given functional. Options start with -riesz_.
/// </summary>
internal sealed class RieszSolver : IDisposable
{
    private readonly Constraints constraints;
    private readonly int field;
    private readonly NodalMatrix matrix;
    private readonly ElasticMultigrid? multigrid;
    private readonly Ksp solver;
    private readonly Vec given, found;

    public RieszSolver(DistributedMesh mesh, int field, int phase)
    {
        (constraints, this.field) = (mesh.Part.Constraints(field, phase), field);
        var unknowns = new NodalUnknowns(mesh.Part, [field]);
        unknowns.Constrain(phase);
        matrix = H1Product.Assemble(mesh, unknowns, phase);
        matrix.Matrix.MarkSymmetricPositiveDefinite();
        string prefix = $"riesz_{Field.Symbols[field].ToLowerInvariant()}_";
        bool direct = LinearSolverChoice.IsDirect(mesh);
        Petsc.SetDefaultOption($"-{prefix}ksp_type", direct ? "preonly" : "fcg");
        if (direct)
        {
            LinearSolverChoice.Factorise(prefix, mesh, symmetric: true);
        }
        else if (field == Field.Displacement)
        {
            ElasticMultigrid.SetDefaultOptions(prefix);
            multigrid = new ElasticMultigrid(mesh);
        }
        else
        {
            LinearSolverChoice.ScalarMultigrid(prefix);
        }
        solver = Ksp.Create(mesh.Ranks);
        solver.Prefix = prefix;
        solver.SetOperators(matrix.Matrix, matrix.Matrix);
        solver.SetFromOptions();
        multigrid?.Update(solver.Pc, matrix.Matrix, phase: phase);
        given = Vec.Create(mesh.Ranks, mesh.Part.OwnedSize(field), mesh.Part.Components(field));
        found = given.Duplicate();
    }

    /// <summary>Collective. Both vectors are owned nodal values. The tolerance only matters to multigrid.</summary>
    public double[] Solve(ReadOnlySpan<double> functional, double tolerance)
    {
        using (Vec.Access access = given.Write())
        {
            functional[..access.Values.Length].CopyTo(access.Values);
            constraints.KeepFree(access.Values);
        }
        solver.SetTolerances(tolerance, 1000);
        solver.Solve(given, found);
        if (!solver.Converged)
            throw new ConvergenceException($"A Riesz solve for {Field.Symbols[field]} failed ({solver.Reason}).");
        using Vec.Access solution = found.Read();
        double[] representer = solution.Values.ToArray();
        constraints.KeepFree(representer);
        return representer;
    }

    public void Dispose()
    {
        foreach (IDisposable? owned in (IDisposable?[])[solver, multigrid, matrix, given, found])
            owned?.Dispose();
    }
}
