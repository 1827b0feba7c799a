using System.Diagnostics;
using RomPetsc.Cases;
using RomPetsc.Elements;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>Takes a rank's own cells out of a domain, with whatever lies in them or on their sides. It is collective.</summary>
internal sealed class SubdomainBuilder
{
    private readonly Domain domain;
    private readonly CellTable cells;
    private readonly CellMap map;
    private readonly List<LocalNumbering> spacesByDegree = [];
    private readonly Constraints[][] constraints;
    private readonly CellBlock[] blocks;
    private readonly OutputPoint[] outputPoints;
    private readonly DilationRecovery recovery;
    private readonly long cellsOfMaterials;
    private readonly Dictionary<int, Point3[]> pointsByMaterial = [];

    public SubdomainBuilder(Domain domain)
    {
        (this.domain, cells, map) = (domain, domain.Binding.Cells, domain.Binding.Cells.NewMap());
        foreach (var space in domain.SpacesByDegree)
            spacesByDegree.Add(new(space, NodeOwners.Of(cells, space, spacesByDegree.FirstOrDefault()), cells.Ranks));
        (outputPoints, recovery) = (OutputPoints.Of(domain), new(domain));
        constraints = [.. domain.DirichletConstraints.Select(
            ofPhase => ofPhase.Select((all, field) => all.On(Space(field), Components(field))).ToArray())];
        spacesByDegree[^1].AddGhosts(cells, outputPoints.Where(recovery.Serves)
            .Select(point => (Cell: cells.Find(point.Location.CellId), point.Material)).Distinct()
            .SelectMany(each => recovery.Patch(each.Cell, each.Material)));

        // A cell has its own number in its first material, and one beyond all cells in each other.
        bool[] isNumbered = new bool[cells.Count];
        long next = cells.Total;
        List<CellBlock> found = [];
        for (int material = 0; material < domain.Binding.Case.Materials.Count; material++)
        {
            Side[] members = [.. domain.Binding.CellsOf(material).Where(side => cells.IsOwn(side.Cell))];
            var (again, count) = cells.InOrder(members.Where(side => isNumbered[side.Cell]));
            int repeat = 0;
            found.AddRange(Blocks(material, Array.ConvertAll(
                members, side => (side, isNumbered[side.Cell] ? next + again[repeat++].Place : cells.Id(side.Cell)))));
            Array.ForEach(members, side => isNumbered[side.Cell] = true);
            next += count;
        }
        (blocks, cellsOfMaterials) = ([.. found], next);
    }

    public Subdomain Build() => new()
    {
        Case = domain.Binding.Case,
        MeshSha256 = cells.Mesh.Sha256,
        Movable = domain.Binding.Case.Mesh.Move is { Parameters: [_, ..] } ? domain : null,
        Probes = [.. domain.Probes.Select(probe => probe.Position)],
        Geometry = domain.Geometry,
        Size = cells.Bounds.Size,
        TotalCells = domain.Cells,
        TotalUnknowns = domain.Unknowns,
        SpacesByDegree = [.. spacesByDegree.Select(space => space.Space)],
        ConstraintsByPhase = constraints,
        Blocks = blocks,
        BoundaryBlocks = [.. FurtherTerms.SelectMany(BlocksOf)],
        Loads = [.. domain.Loads.Select(load => Place(load, _ => true))],
        TimedLoads = TimedLoad.Of(domain.Binding),
        Outlets = [.. domain.Binding.Case.Quantities.Index().Where(each => each.Item.Outflow is not null)
            .Select(each => OutletOf(each.Index, each.Item.Outflow!.Field))],
        OutputPoints = [.. outputPoints.Select(Stencil)],
    };

    /// <summary>Those other than the materials.</summary>
    private List<NumberedTerm> FurtherTerms => field ??= NumberFurtherTerms();

    /// <summary>By material.</summary>
    private Formula[][] FormulasOfPlace => field ??= [.. domain.Binding.Case.Materials.Select(SideOfJump.FormulasOf)];

    private LocalNumbering Space(int field) => spacesByDegree[Degrees.Of(field, cells.Order) - 1];

    private int Components(int field) => field == Field.Displacement ? cells.Dimension : 1;

    /// <summary>A load on facets keeps only those that pass the test.</summary>
    private DiscreteLoad Place(Load load, Func<Side, bool> keeps)
    {
        var terms = new SparseLoad.Builder(Components(load.Field));
        switch (load.Pattern)
        {
            case Pattern.InCells pattern:
                return PlaceInCells(load, pattern);
            case Pattern.OnBoundary({ Prescribes: true } prescribed, var phase, _):
                AddConstrainedNodes(terms, prescribed, phase);
                break;
            case Pattern.OnBoundary(var natural, var phase, var material):
                foreach (var facet in domain.Binding.SidesOf(natural, phase).Where(facet => cells.IsOwn(facet.Cell)
                    && keeps(facet) && (material is null || domain.Binding.Occupancy.In(phase)[facet.Cell] == material)))
                {
                    AddFacet(terms, natural, facet);
                }
                break;
            case Pattern.AtPoint(var source, var phase):
                if (cells.Find(domain.Sources[source].CellId) is >= 0 and var cell && cells.IsOwn(cell)
                    && domain.Binding.Occupancy.Has(cell, phase, pores: load.Field == Field.Pressure))
                {
                    AddSource(terms, Space(load.Field), cell, domain.Sources[source]);
                }
                break;
            default:
                throw new UnreachableException();
        }
        return terms.Build(load);
    }

    private CellLoad PlaceInCells(Load load, Pattern.InCells pattern)
    {
        var own = Array.FindAll(
            blocks, block => pattern.Material is null
                ? domain.Binding.Occupancy.IsPermanent(block.Term)
                : block.Term == pattern.Material);
        int key = pattern.Material ?? -1;
        if (!pointsByMaterial.TryGetValue(key, out var points))
            pointsByMaterial[key] = points = own is [var only] ? only.Positions : [.. own.SelectMany(block => block.Positions)];
        return new(load, pattern, own, points, domain.Geometry);
    }

    private void AddConstrainedNodes(SparseLoad.Builder terms, Condition condition, int phase)
    {
        var space = Space(condition.Field);
        var atNode = domain.DirichletConstraints[phase][condition.Field].ByNode;
        foreach (int node in constraints[phase][condition.Field].Nodes)
        {
            foreach (var constraint in atNode[space.Kept[node]])
            {
                if (constraint.Condition?.Key != condition.Key)
                    continue;
                terms.AddPoint(space.Space.Positions[node]);
                terms.AddEntry(node, constraint.Lift);
            }
        }
    }

    private void AddFacet(SparseLoad.Builder terms, Condition load, Side facet)
    {
        var (space, rule) = (Space(load.Field), cells.Rule(facet));
        var (shapes, nodes) = (rule.Shapes(space.All.Degree), space.NodesOf(facet.Cell));
        cells.Load(map, facet.Cell);
        for (int q = 0; q < rule.Count; q++)
        {
            Point3 position = map.Position(rule, q), area = map.AreaVector(facet.Index, rule, q);
            var force = rule.Weights[q] * cells.Thickness(position) * area.Length * load.Direction(area.Normalised());
            // A facet on the axis has no area, and its load may be singular there.
            if (force == default)
                continue;
            terms.AddPoint(position);
            foreach (int place in space.All.Element(facet.Cell).NodesOn(facet.Dimension, facet.Index))
                terms.AddEntry(nodes[place], shapes.Values[q * shapes.Count + place] * force);
        }
    }

    private static void AddSource(SparseLoad.Builder terms, LocalNumbering space, int cell, Location source)
    {
        terms.AddPoint(source.Position);
        foreach (var (place, node) in space.NodesOf(cell).Index())
            terms.AddEntry(node, new(space.All.Element(cell).Evaluate(place, source.Reference).Value, 0, 0));
    }

    /// <summary>Some numbered cells or facets, in blocks that have one quadrature rule each.</summary>
    private IEnumerable<CellBlock> Blocks(int term, IEnumerable<(Side Side, long Id)> members, bool[]? testedNodes = null) =>
        from member in members
        group member by (cells.Set(member.Side.Cell).Shape, member.Side.Index, cells.Rule(member.Side).Count) into block
        orderby block.Key
        select new CellBlock(
            cells, term, [.. block.Select(each => each.Side)], [.. block.Select(each => each.Id)], spacesByDegree)
        {
            TestedNodes = testedNodes,
        };

    private IEnumerable<CellBlock> BlocksOf(NumberedTerm term) => Blocks(
        term.Index, term.Members,
        term.TestedNodes is { } tested ? Array.ConvertAll(Space(Field.Pressure).Kept, tested.Contains) : null);

    private List<NumberedTerm> NumberFurtherTerms()
    {
        var sides = new TermSides(domain);
        List<NumberedTerm> found = [];
        long count = cellsOfMaterials;
        foreach (var (index, term) in domain.Binding.Case.Terms.Index().Skip(domain.Binding.Case.Materials.Count))
        {
            var (all, tested) = sides.Of(term.Domain);
            var (own, total) = cells.InOrder(all);
            found.Add(new(index, Array.ConvertAll(own, each => (each.Side, count + each.Place)), tested));
            count += total;
        }
        return found;
    }

    private Outlet OutletOf(int quantity, int field)
    {
        Region region = domain.Binding.Quantities[quantity]!;
        HashSet<SideKey> facets = Outlet.FacetsOf(region, cells);
        bool IsOwn(Side side) => side.Dimension == cells.Dimension - 1 && facets.Contains(cells.Key(side));
        int[] owned = Space(field).Kept[..Space(field).Space.Owned];
        return new(
            quantity,
            [
                .. domain.Loads.Where(load => load is { Role: LoadRole.Natural, Pattern: Pattern.OnBoundary })
                    .Where(load => load.Field == field)
                    .Select(load => Place(load, IsOwn)),
            ],
            [.. FurtherTerms.SelectMany(term => term.Members).Where(member => IsOwn(member.Side)).Select(member => member.Id)],
            [
                .. domain.Binding.Case.Phases.All.Select(phase => Outlet.SharesOfReactions(domain, region, field, phase)).Select(
                    shares => owned.Index().Where(node => shares.ContainsKey(node.Item))
                        .Select(node => (node.Index, shares[node.Item])).ToArray()),
            ]);
    }

    private PointStencil Stencil(OutputPoint outputPoint)
    {
        var (id, reference, position) = outputPoint.Location;
        int cell = cells.Find(id);
        cells.Load(map, cell);
        // A corner of 180° has no gradient, so there the gradient is taken a little way into the cell.
        var points = new ReferencePoints(map.Cell, [reference, reference + 0.01 * (map.Cell.Centre - reference)]);
        int regular = Math.Abs(map.Jacobian(points, 0).Determinant / map.Jacobian(points, 1).Determinant) > 1e-3 ? 0 : 1;
        var inverse = map.Jacobian(points, regular).Dual();

        (int[] Nodes, double[] Values, Point3[] Gradients) Of(LocalNumbering space)
        {
            var shapes = points.Shapes(space.All.Degree);
            var gradients = Enumerable.Range(0, shapes.Count).Select(place => inverse.Combine(shapes.Gradient(regular, place)));
            return (space.NodesOf(cell), shapes.Values[..shapes.Count], [.. gradients]);
        }

        position = SideOfJump.Position(
            FormulasOfPlace[outputPoint.Material], domain.Binding.Samples.Nominal, position, cells.Centre(cell));
        var (upper, lower) = (Of(Space(Field.Displacement)), Of(Space(Field.Pressure)));
        return new(
            outputPoint.Probe, outputPoint.Quantities, outputPoint.Material, position,
            [upper.Nodes, lower.Nodes, lower.Nodes],
            [upper.Values, lower.Values, lower.Values],
            [upper.Gradients, lower.Gradients, lower.Gradients])
        {
            Number = outputPoint.Number,
            Weight = outputPoint.Weight,
            LastPhase = outputPoint.LastPhase,
            Data = cells.Data(cell),
            Dilation =
                recovery.Serves(outputPoint) && recovery.At(cell, outputPoint.Material, lower.Values) is var (nodes, weights)
                ? (Array.ConvertAll(nodes, Space(Field.Displacement).LocalOf), weights)
                : null,
        };
    }

    /// <summary>A term's cells or facets on this rank, each with its number among those of all terms.</summary>
    private sealed record NumberedTerm(int Index, (Side Side, long Id)[] Members, HashSet<int>? TestedNodes);
}
