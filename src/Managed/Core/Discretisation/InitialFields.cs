using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Discretisation;

/// <summary>
/// Decides on a case's <see cref="InitialInterpolation"/>. A field that is at rest keeps its formula, whose exact gradient keeps
/// it at rest on any mesh. Any other field that the mesh cannot hold is interpolated, so that it can relax.
/// </summary>
internal sealed class InitialFields(Domain domain, int field)
{
    // Differences below this fraction of a value are rounding.
    private const double Rounding = 1e-10;

    // The terms of a balance count as cancelling, and a gradient as explaining a difference, to within this fraction.
    private const double Allowed = 0.01;

    // Derivatives are taken this fraction of a cell away from its centre and from its nodes.
    private const double Step = 1e-6;

    private readonly Binding binding = domain.Binding;
    private readonly CellTable cells = domain.Binding.Cells;
    private readonly Numbering space = domain.Space(field);
    private readonly Formula formula = domain.Binding.Case.Initial[field];
    private readonly CellMap map = domain.Binding.Cells.NewMap();

    /// <summary>How a field stands in a cell, from best to worst.</summary>
    private enum Standing { Harmless, Steady, Unsteady }

    /// <summary>Collective.</summary>
    public static void Note(Domain domain)
    {
        InitialInterpolation noted = domain.Binding.Case.Source.InitialInterpolation;
        if (noted.IsDecided)
            return;
        noted.IsDecided = true;
        noted.Fields = Array.FindAll([Field.Pressure, Field.Temperature], field => !new InitialFields(domain, field).CanStay());
        CellTable cells = domain.Binding.Cells;
        noted.NodesPerCell = noted.Fields.Length == 0 ? 0 : cells.Ranks.AllGather(
            [cells.Own.Select(cell => domain.Space(Field.Pressure).Element(cell).Count).DefaultIfEmpty().Max()]).Max();
    }

    private bool CanStay()
    {
        if (!formula.Dependence.HasFlag(Dependence.Position))
            return true;
        var standings =
            from parameters in binding.Samples.ParametersFor(formula.Dependence)
            from cell in cells.Own
            from index in binding.Occupancy.MaterialsOf(cell)
            let material = binding.Case.Materials[index]
            where field == Field.Temperature || !material.IsDry
            select StandingIn(cell, material, parameters);
        Standing worst = cells.Ranks.AllGather([standings.DefaultIfEmpty().Max()]).Max();
        return worst == Standing.Harmless || (worst == Standing.Steady && BoundariesKeepIt());
    }

    /// <summary>A steady flow lasts only if the boundaries hold the field where it is.</summary>
    private bool BoundariesKeepIt()
    {
        Condition[] holding = Array.FindAll(binding.Conditions, condition => condition.Prescribes && condition.Field == field);
        return holding.Length > 0 && !cells.Ranks.Any(holding.Any(condition => binding.SidesOf(condition)
            .SelectMany(space.NodesOn).Any(
                on => binding.Samples.Differ(condition.Value, [(1, formula)], space.Positions[on.Node]))));
    }

    private Standing StandingIn(int cell, MaterialDefinition material, double[] parameters)
    {
        Point3[] nodes = [.. space.NodesOf(cell).ToArray().Select(node => space.Positions[node])];
        double[] values = Array.ConvertAll(nodes, node => formula.Evaluate(parameters, node));
        double rounding = Rounding * values.Max(Math.Abs);
        if (IsHeld(cell, parameters, values, rounding))
            return Standing.Harmless;

        // Simpson's rule on the gradient misses a jump or a kink between the centre and a node.
        Point3 centre = cells.Centre(cell), slope = formula.Gradient(parameters, centre);
        double middle = formula.Evaluate(parameters, centre), spread = values.Max(value => Math.Abs(value - middle));
        bool isLinear = true;
        foreach (var (node, value) in nodes.Zip(values))
        {
            Point3 way = node - centre;
            Point3 mean = 1.0 / 6 * (slope + 4 * formula.Gradient(parameters, centre + 0.5 * way)
                + formula.Gradient(parameters, node - Step * way));
            if (!(Math.Abs(value - middle - mean.Dot(way)) <= Allowed * spread + rounding))
                return Standing.Unsteady;
            isLinear &= Math.Abs(value - middle - slope.Dot(way)) <= rounding;
        }
        return isLinear || IsHydrostatic(parameters, centre, slope) ? Standing.Harmless
            : IsBalanced(cell, material, parameters, Step * (nodes[0] - centre).Length) ? Standing.Steady
            : Standing.Unsteady;
    }

    /// <summary>Whether the values at the nodes give those at the quadrature points.</summary>
    private bool IsHeld(int cell, double[] parameters, double[] values, double rounding)
    {
        QuadratureRule rule = cells.Rule(cell);
        double[] shapes = rule.Shapes(space.Degree).Values;
        cells.Load(map, cell);
        return Enumerable.Range(0, rule.Count).All(point => rounding >= Math.Abs(
            Dense.Dot(shapes.AsSpan(point * values.Length, values.Length), values)
                - formula.Evaluate(parameters, map.Position(rule, point))));
    }

    private bool IsHydrostatic(double[] parameters, Point3 place, Point3 slope)
    {
        CaseDefinition definition = binding.Case;
        if (field != Field.Pressure || definition.Gravity == default)
            return false;
        double kelvin = definition.Initial.Temperature.Evaluate(parameters, place);
        Point3 weight =
            definition.Water.At(parameters).At(kelvin, formula.Evaluate(parameters, place)).Density * definition.Gravity;
        return (slope - weight).Length <= Allowed * weight.Length;
    }

    /// <summary>
    /// Whether the Laplacian of the field cancels, with the source of heat over the conductivity if there is one.
    /// </summary>
    private bool IsBalanced(int cell, MaterialDefinition material, double[] parameters, double step)
    {
        Point3 centre = cells.Centre(cell);
        List<double> terms =
        [
            .. Enumerable.Range(0, cells.Dimension).Select(axis =>
                (formula.Gradient(parameters, centre + step * Point3.Axis(axis))[axis]
                    - formula.Gradient(parameters, centre - step * Point3.Axis(axis))[axis]) / (2 * step)),
        ];
        if (cells.Geometry == Geometry.Axisymmetric)
            terms.Add(formula.Gradient(parameters, centre).X / centre.X);
        if (field == Field.Temperature && material.HeatSource is { } source)
        {
            PropertyValues rock = new PropertySampler(material, parameters).At(new(centre, cells.Data(cell)));
            terms.Add(source.Evaluate(parameters, centre) / rock.Mean(RockProperties.ThermalConductivity));
        }
        return Math.Abs(terms.Sum()) <= Allowed * terms.Sum(Math.Abs);
    }
}
