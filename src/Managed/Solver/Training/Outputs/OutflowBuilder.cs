using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Outputs;

/// <summary>
/// Makes the <see cref="OutflowRule"/>s of a model. The test function is the group's share of the reactions, extended
/// harmonically: that is close to the adjoint, and so the errors of the fields count far less than beside a steep one. All is
/// collective.
/// </summary>
internal static class OutflowBuilder
{
    private const int Runs = 24;

    /// <summary>The tolerance is a share of each outflow's peak.</summary>
    public static TrainedModel AddTo(
        TrainedModel trained, TrainingProblem problem, IReadOnlyList<ArchivedRun> solves, double tolerance)
    {
        if (problem.Mesh.Part.Outlets.Count == 0)
            return trained;
        List<double[]> solved = [.. solves.TakeLast(Runs).Select(run => run.Parameters)];
        double[][] parameters = [.. solved, .. problem.Space.Spread(Runs - solved.Count, solved)];
        Trajectory[] runs = SharedRun.Trajectories(trained.Model, parameters, problem.Ranks);
        Matrix[] trial = trained.Basis.Nodal(problem.Archive);
        OutflowRule[] rules =
        [
            .. from outlet in Enumerable.Range(0, runs.Length > 0 ? problem.Mesh.Part.Outlets.Count : 0)
               let quantity = problem.Mesh.Part.Outlets[outlet].Quantity
               let scale = solves.Select(run => run.Outputs!.Values[OutputScales.Kinds + quantity]).Where(each => each > 0)
                   .DefaultIfEmpty(1).Min()
               from phase in problem.Grid.Steps.Skip(1).Select(problem.Case.Phases.At).Distinct()
               let rows = new Rows(trained.Model, runs, phase, scale)
               select new OutflowRule(quantity, phase, Fit(problem, outlet, phase, trial, rows, tolerance)),
        ];
        return trained with { Model = trained.Model with { Outflows = rules } };
    }

    private static Projection Fit(TrainingProblem problem, int index, int phase, Matrix[] trial, Rows rows, double tolerance)
    {
        Subdomain part = problem.Mesh.Part;
        Outlet outlet = part.Outlets[index];
        int field = problem.Case.Quantities[outlet.Quantity].Outflow!.Field;
        Matrix[] test =
            [.. Enumerable.Range(0, Field.Count).Select(each => new Matrix(each == field ? 1 : 0, part.LocalSize(each)))];
        double[] shares = new double[part.OwnedSize(field)];
        foreach (var (node, share) in outlet.Reactions[phase])
            shares[node] = share;
        problem.Spaces.ExtendHarmonically(field, phase, shares).CopyTo(test[field][0]);
        problem.Mesh.Halo(field).Share(test[field][0]);

        // What the group's own laws and given fluxes take away is tested with one less, so that it counts once in all.
        var quadrature = new EmpiricalQuadrature(problem.Mesh, trial, test, [])
        {
            AdjustTests = (batch, tabulated) =>
        {
            for (int point = 0; point < batch.Points; point++)
            {
                bool isOwn = point % Lanes.Tile < batch.Cells.Length
                    && outlet.Facets.Contains(batch.Block.Ids[batch.Cells[point % Lanes.Tile]]);
                for (int geometry = 0; isOwn && geometry < tabulated.Test[field].Rows; geometry++)
                    tabulated.Test[field][geometry, point] -= 1;
            }
        }
        };
        var minusOne = new Matrix(1, part.LocalSize(field));
        minusOne.Values.Fill(-1);
        ProjectedLoad[] loads =
        [
            .. problem.Loads(test).Where(load => load.Load.Field == field),
            .. outlet.Loads.Select((_, load) => problem.Expand(each => each.Outlets[index].Loads[load]))
                .Where(expansion => expansion.Places.Length > 0)
                .Select(expansion => expansion.TestedWith(minusOne, problem.Mesh)),
        ];
        EmpiricalRule rule = problem.Settings.Quadrature == QuadratureKind.Full
            ? quadrature.Full()
            : quadrature.Fit(rows, tolerance, thinPoints: true);
        return new([.. test.Select(modes => modes.Rows)], rule.Points, [], loads, problem.Mesh.Strains);
    }

    /// <summary>A row for each run and step of the phase: the mean rate in it, over the scale.</summary>
    private sealed class Rows : IQuadratureRows
    {
        private readonly double scale;
        private readonly int first, last;

        public Rows(ReducedModel model, Trajectory[] runs, int phase, double scale)
        {
            double[] steps = model.Grid.Steps;
            this.scale = scale;
            first = Array.FindIndex(steps, 1, time => model.Case.Phases.At(time) == phase);
            last = Array.FindLastIndex(steps, time => model.Case.Phases.At(time) == phase);
            Count = Lanes.RoundUp(runs.Length * (last - first + 1) + 1) - 1;
            Runs = [.. runs.Select(run => new SweptRun(
                run,
                [.. Enumerable.Range(1, last)
                    .Select(step => StepSum.LongStep(run.Grid, step, step))],
                new(new CaseInstance(model.Case, run.Parameters), model.Strains)))];
        }

        public int Count { get; }

        public IReadOnlyList<SweptRun> Runs { get; }

        public void Add(int run, int sum, Matrix residuals, Matrix columns)
        {
            if (sum + 1 >= first)
            {
                double[] steps = Runs[run].Grid.Steps;
                int column = run * (last - first + 1) + sum + 1 - first;
                Dense.AddScaled(1 / (scale * (steps[sum + 1] - steps[sum])), residuals[0], columns[column]);
            }
        }
    }
}
