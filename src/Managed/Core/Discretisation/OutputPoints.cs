using RomPetsc.Collectives;
using RomPetsc.Physics;
using Order = (int Phase, int Precedence, long Cell, int Place);

namespace RomPetsc.Discretisation;

/// <summary>A place in one material, which is read while that is there.</summary>
internal readonly record struct OutputPoint(int? Probe, int[] Quantities, Location Location, int Material)
{
    /// <inheritdoc cref="PointStencil.Number"/>
    public long Number { get; init; }

    /// <inheritdoc cref="PointStencil.Weight"/>
    public double Weight { get; init; }

    /// <inheritdoc cref="PointStencil.LastPhase"/>
    public int? LastPhase { get; init; }
}

/// <summary>
/// The points where results are read: the probes, then the nodes or quadrature points of each quantity's group.
/// </summary>
internal static class OutputPoints
{
    /// <summary>A group of cells with more nodes than this is read at its vertices alone.</summary>
    public const int MostNodes = 20_000;

    /// <summary>Collective. Those in this rank's own cells.</summary>
    public static OutputPoint[] Of(Domain domain)
    {
        var (binding, cells) = (domain.Binding, domain.Binding.Cells);
        var quantities = Enumerable.Range(0, binding.Case.Quantities.Count)
            .Where(index => binding.Case.Quantities[index] is { Outflow: null, Over: null });
        var atProbe = quantities.ToLookup(index => binding.Case.Quantities[index].Probe);
        List<(OutputPoint Point, (int Group, Order Order) Key)> found =
        [
            .. from probe in domain.Probes.Index()
               let cell = cells.Find(probe.Item.CellId)
               where cell >= 0 && cells.IsOwn(cell)
               from material in binding.Occupancy.MaterialsOf(cell)
               let point = new OutputPoint(probe.Index, [.. atProbe[probe.Index]], probe.Item, material)
               select (point, (-1, (0, 0, (long)probe.Index, material))),
        ];
        foreach (var sharing in quantities.GroupBy(index => binding.Quantities[index]).Where(sharing => sharing.Key is not null))
        {
            int[] served = [.. sharing];
            HashSet<(int Node, int Material)> met = [];
            Add(sharing.Key!, served, inPores: false, met);

            // A node that a dry solid shares with rock must be read in the rock too.
            int[] ofPores = Array.FindAll(served, index => binding.Case.Quantities[index].NeedsPores);
            if (ofPores.Length > 0 && binding.Case.Materials.Any(material => material.IsDry))
                Add(sharing.Key!, ofPores, inPores: true, met);
        }
        foreach (var (index, _) in binding.Case.Quantities.Index().Where(each => each.Item.Over is not null))
            found.AddRange(SummedPoints.Of(index, binding).Select(each => (each.Point, (index, each.Order))));
        long[] numbers = cells.Ranks.Places([.. found.Select(each => each.Key)]).Places;
        return [.. found.Zip(numbers, (each, number) => each.Point with { Number = number })];

        // The points that are added for the pores are numbered last, since older checkpoints lack them.
        void Add(Region region, int[] served, bool inPores, HashSet<(int Node, int Material)> met) => found.AddRange(
            binding.Case.Phases.All.SelectMany(phase => NodesOf(region, domain, phase, inPores))
                .Where(each => met.Add((each.Node, each.Material)) && cells.IsOwn(cells.Find(each.Location.CellId)))
                .Select(each => (
                    new OutputPoint(null, served, each.Location, each.Material),
                    (served[0] + (inPores ? binding.Case.Quantities.Count : 0), each.Order))));
    }

    /// <summary>Each node is read in the first of its cells whose material stays longest.</summary>
    private static List<(int Node, int Material, Location Location, Order Order)> NodesOf(
        Region region, Domain domain, int phase, bool inPores)
    {
        var (cells, occupancy) = (domain.Binding.Cells, domain.Binding.Occupancy);
        var space = domain.Space(Field.Displacement);
        var wanted = new bool[space.Count];
        foreach (var (node, _) in region.Sides.SelectMany(space.NodesOn))
            wanted[node] = true;
        bool ofCells = region.Dimension == domain.Dimension;
        bool verticesOnly =
            ofCells && cells.Ranks.Sum(wanted.Where((flag, node) => flag && space.IsFirstMetHere(node)).Count()) > MostNodes;

        var locations = new List<(int, int, Location, Order)>();
        int[] materialOf = occupancy.In(phase);
        var precedences = domain.Binding.Case.Materials.Select((_, material) => occupancy.Precedence(material)).ToArray();
        int[] ahead = Array.ConvertAll(precedences, own => precedences.Count(other => other.CompareTo(own) < 0));
        foreach (int cell in (ofCells ? region.Sides.Select(side => side.Cell) : Enumerable.Range(0, materialOf.Length))
            .Where(cell => occupancy.Has(cell, phase, inPores) && materialOf[cell] == (region.Material ?? materialOf[cell]))
            .OrderBy(cell => ahead[materialOf[cell]]))
        {
            var element = space.Element(cell);
            var nodes = space.NodesOf(cell);
            for (int place = 0; place < (verticesOnly ? element.Cell.Corners : element.Count); place++)
            {
                if (wanted[nodes[place]])
                {
                    var location = new Location(cells.Id(cell), element.Nodes.Points[place], space.Positions[nodes[place]]);
                    var order = (phase, ahead[materialOf[cell]], cells.Id(cell), place);
                    locations.Add((nodes[place], materialOf[cell], location, order));
                }
                wanted[nodes[place]] = false;
            }
        }
        return locations;
    }
}
