using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>
/// The adjoint solutions of the strains at probes: the displacements under a force dipole there. A small cell holds next
/// to none of the energy that Galerkin's method minimises, so its stresses converge slowly. With the adjoints in the basis,
/// their error is a product of two small ones. All is collective.
/// </summary>
internal sealed class AdjointModes(TrainingProblem problem, FullOrderModel model)
{
    // Adjoints are solved at this many parameters, and the modes hold them to this share in the mean.
    private const int Samples = 5;
    private const double Accuracy = 0.1;

    // A probe gets them if the projection misses this fraction of the tolerance in its stresses. Other parameters do worse.
    private const double MissedFraction = 0.25;

    private readonly Dictionary<int, Matrix> byProbe = [];

    /// <summary>Orthonormal rows in the archive's coordinates; none until a probe is added.</summary>
    public Matrix Modes { get; private set; } = new(0, 0);

    /// <summary>For the probes whose stresses even the best approximation in a basis misses. False if there are none.</summary>
    public bool AddWhereNeeded(ReducedBasis basis, IReadOnlyList<ArchivedRun> runs, Projection? equilibrium)
    {
        if (problem.Settings is not { Basis: BasisKind.ByField, AdaptsBasis: true } || problem.Case.IsStaged)
            return false;

        // The adjoints are elastic ones. Where the stiffness changes they would need the rule to be exact around the probe.
        var instance = new CaseInstance(problem.Case, problem.Space.First);
        if (problem.Case.Materials.Where((_, term) => !instance.Law(term).Declaration.HasConstantStiffness).Any())
            return false;
        var outputs = new ReducedOutputs(problem, basis.Nodal(problem.Archive), []);
        return Add(runs.SelectMany(run => run.Outputs!.ProbesOffInStress(
            outputs.Of(basis.Project(run.Parameters, run.Grid, run.States, equilibrium))!, MissedFraction * problem.Tolerance)));
    }

    /// <summary>False if all were there already.</summary>
    public bool Add(IEnumerable<int> probes)
    {
        int[] added = [.. probes.Except(byProbe.Keys)];
        if (added.Length == 0)
            return false;
        var adjoints = new OrthonormalSet(problem.Spaces, Field.Displacement) { AddsOnlyFreeFunctions = true };
        List<double[]>[] rows = [.. added.Select(_ => new List<double[]>())];
        foreach (double[] parameters in problem.Space.Spread(Samples - 1).Prepend(problem.Space.First))
        {
            using var moved = new MovedModel(model, parameters);
            var (part, stepper) = (moved.Model.Mesh.Part, moved.Model.Stepper);
            stepper.Start(new CaseInstance(problem.Case, parameters), problem.Tolerance);
            foreach (var (probe, ofProbe) in added.Zip(rows))
                ofProbe.AddRange(Dipoles(part, probe).Select(load => adjoints.Absorb(stepper.Solver.SolveElastic(load), 1e-3)));
        }
        OrthonormalSet archive = problem.Archive.Sets[Field.Displacement];
        foreach (var (probe, ofProbe) in added.Zip(rows))
        {
            Matrix nodal = adjoints.Expand(Compress(Matrix.FromRows(adjoints.Count, ofProbe)));
            byProbe[probe] = archive.AbsorbAll(nodal.CopyOfColumns(0, adjoints.Functions.Columns), 1e-3);
        }
        Modes = Pod.Of(Matrix.Stack(archive.Count, [.. byProbe.OrderBy(each => each.Key).Select(each => each.Value)])).Modes;
        return true;
    }

    /// <summary>Stiff rock has small adjoints and needs them as much, so all count alike.</summary>
    private static Matrix Compress(Matrix adjoints)
    {
        for (int row = 0; row < adjoints.Rows; row++)
            Dense.Scale(Dense.Norm(adjoints[row]) is > 0 and var norm ? 1 / norm : 0, adjoints[row]);
        return Pod.Of(adjoints).Truncated([adjoints], Accuracy * Math.Sqrt(adjoints.Rows)).Modes;
    }

    /// <summary>The loads whose work is twice each component of the strain at a probe.</summary>
    public static IEnumerable<FieldVector> Dipoles(Subdomain part, int probe)
    {
        PointStencil? stencil = part.OutputPoints.FirstOrDefault(point => point.Probe == probe);
        var terms = stencil?.Nodes[Field.Displacement].Zip(stencil.Gradients[Field.Displacement]) ?? [];
        for (int i = 0; i < part.Dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                FieldVector load = part.NewState();
                foreach (var (node, gradient) in terms)
                {
                    load[Field.Displacement][node * part.Dimension + i] += gradient[j];
                    load[Field.Displacement][node * part.Dimension + j] += gradient[i];
                }
                yield return load;
            }
        }
    }
}
