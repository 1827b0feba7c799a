using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// Chooses the geometries and the factors of a <see cref="GeometryInterpolation"/>, each time where it is worst. The ranks share
/// their worst cells, and so come to the same choice. All is collective.
/// </summary>
internal sealed class GeometrySelection
{
    /// <summary>The factors are interpolated to this share of the tolerance.</summary>
    private const double Share = 0.02;

    private const int TrialsForEachParameter = 48, MostGeometries = 40;

    /// <summary>After each sweep of the mesh, the choice goes on among so many of its worst cells.</summary>
    private const int CellsKept = 32;

    private readonly Domain domain;
    private readonly List<double[]> trials;
    private readonly List<GeometricFactor> factors = [];

    // For each geometry: its trial, and a function of the trials that is 1 there and 0 at the geometries before it.
    private readonly List<(int Trial, double[] Function)> basis;

    private GeometrySelection(Domain domain)
    {
        this.domain = domain;
        trials = Move.Trials(Case.Parameters, TrialsForEachParameter);
        basis = [(0, [.. trials.Select(_ => 1.0)])];
    }

    private CaseDefinition Case => domain.Binding.Case;

    private MeshMove Move => Case.Mesh.Move!;

    /// <summary>
    /// The part to train on: if ranges move the mesh, one whose case has an interpolation, with its geometries.
    /// </summary>
    /// <exception cref="InputException">A reduced model cannot follow the move.</exception>
    public static Subdomain For(Subdomain part, double tolerance)
    {
        if (part.Movable is not { } domain || part.Case.Training.Reproduction
            || !part.Case.Mesh.Move!.Parameters.Any(index => part.Case.Parameters[index].Varies))
        {
            return part;
        }
        if (part.Case.Training.Indicator != IndicatorKind.Hierarchical)
        {
            throw new InputException(new Diagnostic(
                part.Case.Mesh.Move.Origin, "The indicators that are built on residuals cannot follow a mesh that moves.",
                "Leave indicator, basis and compression out of [training]."));
        }
        var selection = new GeometrySelection(domain);
        Domain[] geometries = domain.On(selection.Fit(Share * tolerance), selection.trials);
        domain.Binding.Ranks.Together(() => Array.ForEach(geometries, selection.RequireSameConstraints));
        Subdomain[] parts = Array.ConvertAll(geometries, geometry => geometry.Part());
        parts[0].Geometries = parts;
        return parts[0];
    }

    private GeometryInterpolation Fit(double tolerance)
    {
        while (WorstCells(tolerance) is [_, ..] cells)
        {
            Matrix[] samples = [.. cells.Select(Sample)];
            while (cells.Zip(samples, Worst).MaxBy(each => each.Error) is var (factor, missed, error) && !(error <= tolerance))
            {
                if (basis.Count == MostGeometries || !double.IsFinite(error))
                {
                    throw new InputException(new Diagnostic(
                        Move.Origin, $"[mesh.move] changes the cells in more ways than {MostGeometries} geometries can give.",
                        "Narrow its ranges, use fewer parameters in it, or keep its kinks where no parameter moves them."));
                }
                int trial = Array.FindIndex(missed, value => Math.Abs(value) == error);
                basis.Add((trial, Array.ConvertAll(missed, value => value / missed[trial])));
                factors.Add(factor);
            }
        }
        return new GeometryInterpolation(Case, [.. basis.Select(each => trials[each.Trial])], factors);
    }

    /// <summary>Of all cells, and the facets that have a load or a term, or over which a quantity is summed.</summary>
    private LoneCell[] WorstCells(double tolerance)
    {
        var (binding, cells) = (domain.Binding, domain.Binding.Cells);
        IEnumerable<Side> facets = binding.Conditions.Where(condition => condition.NeedsFacets && !condition.Prescribes)
            .SelectMany(condition => binding.SidesOf(condition))
            .Concat(binding.Quantities.Where((_, index) => Case.Quantities[index].Over?.IsOverFacets == true)
                .SelectMany(region => region!.Sides))
            .Distinct();
        var mine = (from side in binding.CellsOf(null).Concat(facets)
                    where cells.IsOwn(side.Cell)
                    let cell = Lone(side)
                    let error = Worst(cell, Sample(cell)).Error
                    where !(error <= tolerance)
                    let order = (-error, cell.Facet >= 0, cells.Id(side.Cell), cell.Facet)
                    let key = (Order: order, cell.Shape, cell.Facet, cell.Degree)
                    orderby key.Order
                    select (Key: key, cell.Nodes)).Take(CellsKept).ToArray();
        return
        [
            .. binding.Ranks.AllGather(mine.Select(each => each.Key))
                .Zip(binding.Ranks.AllGatherEach([.. mine.Select(each => each.Nodes)]), (key, nodes) => (key, nodes))
                .OrderBy(each => each.key.Order).Take(CellsKept)
                .Select(each => new LoneCell(each.key.Shape, each.nodes, each.key.Facet, each.key.Degree)),
        ];
    }

    private LoneCell Lone(Side side)
    {
        CellTable cells = domain.Binding.Cells;
        Point3[] nodes = [.. cells.Nodes(side.Cell).ToArray().Select(cells.InFile.Position)];

        // The factors of a straight simplex are the same at all its points, but for the radius and the position.
        bool affine = cells.Reference(side.Cell).IsSimplex && nodes.Length == cells.Reference(side.Cell).Corners;
        return new(cells.Set(side.Cell).Shape, nodes, side.Dimension == cells.Dimension ? -1 : side.Index, affine ? 2 : 4);
    }

    /// <summary>A row for each trial, and a column for each of the cell's factors.</summary>
    private Matrix Sample(LoneCell cell)
    {
        var (source, values) = (new GeometricFactors(Case, cell), new List<double>());
        Matrix? sample = null;
        foreach (var (index, trial) in trials.Index())
        {
            source.Fill(trial, values);
            values.CopyTo((sample ??= new Matrix(trials.Count, values.Count))[index]);
        }
        return sample!;
    }

    /// <summary>
    /// The factor that is interpolated worst, and what is missed of it in each trial. The sample is left with that.
    /// </summary>
    private (GeometricFactor Factor, double[] Missed, double Error) Worst(LoneCell cell, Matrix sample)
    {
        foreach (var (pivot, function) in basis)
        {
            double[] there = sample[pivot].ToArray();
            for (int trial = 0; trial < trials.Count; trial++)
                Dense.AddScaled(-function[trial], there, sample[trial]);
        }
        double error = Dense.MaxMagnitude(sample.Values);
        int index = Math.Max(0, sample.Values.IndexOfAny(error, -error)) % sample.Columns;
        return (new GeometricFactor(cell, index), [.. trials.Select((_, trial) => sample[trial, index])], error);
    }

    /// <summary>The modes are the same on every geometry, and so they can meet the constraints only of one.</summary>
    private void RequireSameConstraints(Domain other)
    {
        foreach (var (own, moved) in domain.DirichletConstraints.Zip(other.DirichletConstraints))
        {
            var (before, after) = (own[Field.Displacement].ByNode, moved[Field.Displacement].ByNode);
            foreach (int node in before.Keys.Union(after.Keys))
            {
                var (these, those) = (before.GetValueOrDefault(node) ?? [], after.GetValueOrDefault(node) ?? []);
                if (these.Length == those.Length
                    && these.Zip(those).All(pair => (pair.First.Lift - pair.Second.Lift).Length < 1e-6))
                    continue;
                string what = these.Concat(those).FirstOrDefault(each => each.Condition?.Axis == Condition.AlongNormal).Condition
                    is { } condition && these.Length == those.Length
                    ? $"turns the side of '{condition.Key}'"
                    : "changes the directions in which u is prescribed";
                throw new InputException(new Diagnostic(
                    Move.Origin,
                    $"With {Move.Spell(Case.Parameters, other.Binding.Samples.Nominal)}, [mesh.move] {what} "
                        + $"at {domain.Space(Field.Displacement).Positions[node]}. A reduced model cannot follow that.",
                    "Let such sides keep their direction and the axis its nodes, or prescribe displacement_x and the like."));
            }
        }
    }
}
