using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

internal readonly record struct OutputPoint(int? Probe, int[] Quantities, Location Location);

/// <summary>The points of the whole mesh where results are read: the probes, then the nodes of each quantity's group.</summary>
internal static class OutputPoints
{
    /// <summary>A group of cells with more nodes than this is read at its vertices alone.</summary>
    public const int MostNodes = 20_000;

    public static IEnumerable<OutputPoint> Of(Domain domain)
    {
        var binding = domain.Binding;
        var quantities = Enumerable.Range(0, binding.Case.Quantities.Count);
        var atProbe = quantities.ToLookup(index => binding.Case.Quantities[index].Probe);
        foreach (var (probe, location) in domain.Probes.Index())
            yield return new(probe, [.. atProbe[probe]], location);
        foreach (var sharing in quantities.GroupBy(index => binding.Quantities[index]).Where(sharing => sharing.Key is not null))
        {
            int[] served = [.. sharing];
            foreach (var location in NodesOf(sharing.Key!, domain))
                yield return new(null, served, location);
        }
    }

    private static List<Location> NodesOf(Region region, Domain domain)
    {
        var space = domain.Space(Field.Displacement);
        var wanted = new bool[space.Count];
        foreach (var (node, _) in region.Sides.SelectMany(space.NodesOn))
            wanted[node] = true;
        bool ofCells = region.Dimension == domain.Dimension, verticesOnly = ofCells && wanted.Count(flag => flag) > MostNodes;

        var locations = new List<Location>();
        foreach (int cell in ofCells ? region.Sides.Select(side => side.Cell) : Enumerable.Range(0, domain.Binding.Cells.Count))
        {
            var element = space.Element(cell);
            var nodes = space.NodesOf(cell);
            for (int place = 0; place < (verticesOnly ? element.Cell.Corners : element.Count); place++)
            {
                if (wanted[nodes[place]])
                    locations.Add(new(cell, element.Nodes.Points[place], space.Positions[nodes[place]]));
                wanted[nodes[place]] = false;
            }
        }
        return locations;
    }
}
