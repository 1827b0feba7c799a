using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>A place in one material, which is read while that is there.</summary>
internal readonly record struct OutputPoint(int? Probe, int[] Quantities, Location Location, int Material);

/// <summary>The points of the whole mesh where results are read: the probes, then the nodes of each quantity's group.</summary>
internal static class OutputPoints
{
    /// <summary>A group of cells with more nodes than this is read at its vertices alone.</summary>
    public const int MostNodes = 20_000;

    public static IEnumerable<OutputPoint> Of(Domain domain)
    {
        var binding = domain.Binding;
        var quantities = Enumerable.Range(0, binding.Case.Quantities.Count)
            .Where(index => binding.Case.Quantities[index].Outflow is null);
        var atProbe = quantities.ToLookup(index => binding.Case.Quantities[index].Probe);
        foreach (var (probe, location) in domain.Probes.Index())
        {
            foreach (int material in binding.Occupancy.MaterialsOf(location.Cell))
                yield return new(probe, [.. atProbe[probe]], location, material);
        }
        foreach (var sharing in quantities.GroupBy(index => binding.Quantities[index]).Where(sharing => sharing.Key is not null))
        {
            int[] served = [.. sharing];
            var nodes = binding.Case.Phases.All.SelectMany(phase => NodesOf(sharing.Key!, domain, phase));
            foreach (var (_, material, location) in nodes.DistinctBy(each => (each.Node, each.Material)))
                yield return new(null, served, location, material);
        }
    }

    /// <summary>Each node is read in the first of its cells whose material stays longest.</summary>
    private static List<(int Node, int Material, Location Location)> NodesOf(Region region, Domain domain, int phase)
    {
        var space = domain.Space(Field.Displacement);
        var wanted = new bool[space.Count];
        foreach (var (node, _) in region.Sides.SelectMany(space.NodesOn))
            wanted[node] = true;
        bool ofCells = region.Dimension == domain.Dimension, verticesOnly = ofCells && wanted.Count(flag => flag) > MostNodes;

        var locations = new List<(int, int, Location)>();
        int[] materialOf = domain.Binding.Occupancy.In(phase);
        foreach (int cell in (ofCells ? region.Sides.Select(side => side.Cell) : Enumerable.Range(0, materialOf.Length))
            .Where(cell => materialOf[cell] >= 0 && materialOf[cell] == (region.Material ?? materialOf[cell]))
            .OrderBy(cell => domain.Binding.Occupancy.Precedence(materialOf[cell])))
        {
            var element = space.Element(cell);
            var nodes = space.NodesOf(cell);
            for (int place = 0; place < (verticesOnly ? element.Cell.Corners : element.Count); place++)
            {
                if (wanted[nodes[place]])
                {
                    locations.Add(
                        (nodes[place], materialOf[cell], new(cell, element.Nodes.Points[place], space.Positions[nodes[place]])));
                }
                wanted[nodes[place]] = false;
            }
        }
        return locations;
    }
}
