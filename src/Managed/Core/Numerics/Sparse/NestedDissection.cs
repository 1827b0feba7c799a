using System.Numerics;

namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// An order of elimination that causes little fill. A separator comes after the two sides that it parts, each of which is
/// ordered in the same way, and small parts are ordered by minimum degree. The same graph always gets the same order.
/// </summary>
internal sealed class NestedDissection
{
    // Minimum degree is as good as dissection on a part of up to this many vertices, and quicker.
    private const int SmallPart = 200;

    private readonly Graph graph;
    private readonly int[] scratch;
    private readonly Random random = new(1);

    private NestedDissection(Graph graph)
    {
        (this.graph, scratch) = (graph, new int[graph.Count]);
        Array.Fill(scratch, -1);
    }

    /// <summary>The vertices, in the order in which to eliminate them.</summary>
    public static int[] Order(Graph graph)
    {
        var dissection = new NestedDissection(graph);
        var (order, parts) = Components(graph);
        while (parts.TryPop(out var part))
        {
            Span<int> vertices = order.AsSpan(part.First, part.Count);
            if (part.Count > SmallPart && dissection.Dissect(vertices) is ( > 0 and var first, > 0 and var second))
            {
                parts.Push((part.First, first));
                parts.Push((part.First + first, second));
            }
            else
            {
                dissection.OrderByDegree(vertices);
            }
        }
        return order;
    }

    /// <summary>The vertices, one connected part after the other, and where those parts lie.</summary>
    private static (int[] Order, Stack<(int First, int Count)> Parts) Components(Graph graph)
    {
        int[] order = new int[graph.Count];
        bool[] isFound = new bool[graph.Count];
        Stack<(int, int)> parts = [];
        for (int seed = 0, found = 0; seed < order.Length; seed++)
        {
            if (isFound[seed])
                continue;
            int first = found;
            (order[found++], isFound[seed]) = (seed, true);
            for (int next = first; next < found; next++)
            {
                foreach (int neighbour in graph[order[next]])
                {
                    if (!isFound[neighbour])
                        (order[found++], isFound[neighbour]) = (neighbour, true);
                }
            }
            parts.Push((first, found - first));
        }
        return (order, parts);
    }

    /// <summary>Sorts the vertices by their side, and gives the sizes of the two sides.</summary>
    private (int First, int Second) Dissect(Span<int> vertices)
    {
        byte[] sides = Separator.Of(graph.Among(vertices, scratch), random);
        int first = sides.AsSpan().Count((byte)0), second = sides.AsSpan().Count((byte)1);
        Span<int> next = [0, first, first + second];
        foreach (var (index, vertex) in vertices.ToArray().Index())
            vertices[next[sides[index]]++] = vertex;
        return (first, second);
    }

    /// <summary>
    /// Eliminates the vertex with the fewest neighbours, again and again, on a table of bits. Neighbours in the separators around
    /// the part count too, since they fill the factors just as much.
    /// </summary>
    private void OrderByDegree(Span<int> vertices)
    {
        List<int> known = [.. vertices];
        for (int i = 0; i < vertices.Length; i++)
            scratch[vertices[i]] = i;
        foreach (int vertex in vertices)
        {
            foreach (int neighbour in graph[vertex])
            {
                if (scratch[neighbour] >= 0)
                    continue;
                scratch[neighbour] = known.Count;
                known.Add(neighbour);
            }
        }

        // A vertex counts as its own neighbour, so that vertices which can no longer be told apart have the same row.
        int count = vertices.Length, words = (known.Count + 63) / 64;
        ulong[] table = new ulong[count * words];
        int[] degrees = new int[count];
        for (int i = 0; i < count; i++)
        {
            table[i * words + i / 64] |= 1UL << i;
            foreach (int neighbour in graph[vertices[i]])
                table[i * words + scratch[neighbour] / 64] |= 1UL << scratch[neighbour];
            degrees[i] = graph[vertices[i]].Length + 1;
        }
        known.ForEach(vertex => scratch[vertex] = -1);

        for (int done = 0; done < count; done++)
        {
            int pivot = Array.IndexOf(degrees, degrees.Min());
            (vertices[done], degrees[pivot]) = (known[pivot], int.MaxValue);
            Eliminate(table, words, pivot, degrees);
        }
    }

    /// <summary>Joins the pivot's neighbours to one another, and counts their neighbours anew.</summary>
    private static void Eliminate(ulong[] table, int words, int pivot, int[] degrees)
    {
        Span<ulong> ofPivot = table.AsSpan(pivot * words, words);
        ofPivot[pivot / 64] &= ~(1UL << pivot);
        for (int word = 0; word * 64 < degrees.Length; word++)
        {
            for (ulong bits = ofPivot[word]; bits != 0; bits &= bits - 1)
            {
                int neighbour = word * 64 + BitOperations.TrailingZeroCount(bits), degree = 0;
                if (neighbour >= degrees.Length)
                    return;
                Span<ulong> row = table.AsSpan(neighbour * words, words);
                row[pivot / 64] &= ~(1UL << pivot);
                for (int i = 0; i < row.Length; i++)
                    degree += BitOperations.PopCount(row[i] |= ofPivot[i]);
                degrees[neighbour] = degree;
            }
        }
    }
}
