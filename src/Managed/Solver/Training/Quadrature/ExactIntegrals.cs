using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>The <see cref="ProjectedOperator"/>s over the whole mesh, and what an empirical rule misses of them.</summary>
internal sealed class ExactIntegrals
{
    private readonly DistributedMesh mesh;
    private readonly CellBatch[] batches;
    private readonly (int Term, Point3 Place)[] regions;

    /// <summary>Collective. Each law is linearised at its point nearest to its region's centre.</summary>
    public ExactIntegrals(DistributedMesh mesh)
    {
        (this.mesh, batches) = (mesh, mesh.Batches);
        regions = [.. PointExchange.Terms(batches.Select(batch => batch.Term), mesh.Ranks).Select(term => (term, Middle(term)))];
    }

    /// <summary>
    /// Those whose linear part is projected exactly; the others are sampled whole. A term that changes with time has no such
    /// part. Nor has one that loses most of its stiffness or conductance, since a sampled loss could exceed the exact part.
    /// </summary>
    public static ProjectedOperator[] OfLinearTerms(ProjectedOperator[] all, TrainingProblem problem)
    {
        var instance = new CaseInstance(problem.Case, problem.Space.First);
        return Array.FindAll(all, region => problem.Case.Terms[region.Term].IsAutonomous
            && instance.Law(region.Term).Declaration is var law && law.HasSmoothFlow
            && (problem.LosesStiffness ? law.HasConstantStiffness : !law.Yields));
    }

    /// <summary>Some integrals plus a multiple of those of a rule. The exact ones less a rule's are its corrections.</summary>
    public static ProjectedOperator[] Add(double factor, IEnumerable<ProjectedOperator> integrals, ModalBatch[] rule) =>
    [
        .. integrals.Select(region =>
        {
            ProjectedOperator sum = region with { Integrals = region.Integrals.Copy() };
            foreach (ModalBatch batch in rule.Where(each => each.Term == region.Term))
                sum.Add(factor, batch);
            return sum;
        }),
    ];

    /// <summary>
    /// Collective. The modes are rows of nodal values for each field; without test modes, the trial modes serve.
    /// Terms that do not act in the phase are left out.
    /// </summary>
    public ProjectedOperator[] Of(Matrix[] trial, Matrix[]? test = null, int phase = 0) =>
    [
        .. regions.Where(region => mesh.Case.Terms[region.Term].Period.Overlaps(mesh.Case.Phases[phase])).Select(region =>
        {
            var projected = new ProjectedOperator(
                region.Term, region.Place, new Matrix(mesh.Part.Geometries.Count * Size(test ?? trial), Size(trial)));
            foreach (CellBatch batch in batches.Where(batch => batch.Term == region.Term))
                projected.Add(1, ModalBatch.Of(batch, trial, test));
            mesh.Ranks.Sum(projected.Integrals.Values);
            return projected;
        }),
    ];

    private int Size(Matrix[] modes) => ProjectedOperator.Size(mesh.Strains, [.. modes.Select(ofField => ofField.Rows)]);

    private Point3 Middle(int term)
    {
        IEnumerable<(Point3 Position, double Weight)> points =
            batches.Where(batch => batch.Term == term).SelectMany(batch => batch.Positions.Zip(batch.Weights));
        double[] moments =
            [.. Enumerable.Range(0, 4).Select(axis => points.Sum(point => point.Weight * (axis < 3 ? point.Position[axis] : 1)))];
        mesh.Ranks.Sum(moments);
        Point3 centre = (moments[3] > 0 ? 1 / moments[3] : 0) * new Point3(moments[0], moments[1], moments[2]);
        Point3[] nearest = [.. points.Select(point => point.Position).OrderBy(position => (position - centre).Length).Take(1)];
        return mesh.Ranks.AllGather<Point3>(nearest).MinBy(position => (position - centre).Length);
    }
}
