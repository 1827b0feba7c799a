namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// Finds a light set of vertices that cuts a graph into two similar sides, by the multilevel method: the graph is coarsened by
/// joining vertices in pairs, cut where it is small, and the cut is improved on each finer graph in turn.
/// </summary>
internal sealed class Separator
{
    /// <summary>The side of the vertices that separate the sides 0 and 1.</summary>
    public const byte Between = 2;

    // Coarsening ends at this many vertices, and so many cuts of that graph are tried.
    private const int Coarsest = 60, Tries = 5;

    // A pass gives up after this many moves without a better cut for each vertex of the separator, and at most the second number.
    private const int PatiencePerVertex = 2, MostPatience = 400;

    private readonly Graph graph;
    private readonly byte[] sides;

    // For each vertex of the separator, the weight of its neighbours that would have to replace it.
    private readonly int[] pulled;
    private readonly long[] totals = new long[3];
    private readonly PriorityQueue<int, long> queue = new();
    private readonly List<int> changed = [];

    private Separator(Graph graph, byte[] sides)
    {
        (this.graph, this.sides, pulled) = (graph, sides, new int[graph.Count]);
        for (int vertex = 0; vertex < sides.Length; vertex++)
            totals[sides[vertex]] += graph.Weights[vertex];
    }

    /// <summary>The separator's weight over the product of the sides', so an uneven cut must be lighter to win.</summary>
    private double Cost => (totals[Between] + 1.0) / ((double)totals[0] * totals[1]);

    /// <summary>Each vertex's side. One side is empty if the graph has no separator.</summary>
    public static byte[] Of(Graph graph, Random random) => Cut(graph, null, random).sides;

    private static Separator Cut(Graph graph, int[]? edgeWeights, Random random)
    {
        if (graph.Count > Coarsest)
        {
            var (coarseOf, firsts, mates) = Match(graph, edgeWeights, random);
            if (firsts.Count < 0.9 * graph.Count)
            {
                var (coarse, coarseEdges) = Join(graph, edgeWeights, coarseOf, firsts, mates);
                byte[] ofCoarse = Cut(coarse, coarseEdges, random).sides;
                return new Separator(graph, Array.ConvertAll(coarseOf, vertex => ofCoarse[vertex])).Improve();
            }
        }
        return Enumerable.Range(0, Tries).Select(_ => Grow(graph, random.Next(graph.Count)).Improve()).MinBy(cut => cut.Cost)!;
    }

    /// <summary>Pairs each vertex with the free neighbour to which it is tied most firmly for that neighbour's weight.</summary>
    private static (int[] CoarseOf, List<int> Firsts, int[] Mates) Match(Graph graph, int[]? edgeWeights, Random random)
    {
        int[] order = [.. Enumerable.Range(0, graph.Count)], mates = new int[graph.Count], coarseOf = new int[graph.Count];
        int[] starts = graph.Starts, neighbours = graph.Neighbours, weights = graph.Weights;
        random.Shuffle(order);
        Array.Fill(mates, -1);
        long heaviest = 2L * weights.Sum() / Coarsest + 1;
        foreach (int vertex in order)
        {
            if (mates[vertex] >= 0)
                continue;
            (int mate, long tie, long weight) = (vertex, 0, 1);
            for (int edge = starts[vertex]; edge < starts[vertex + 1]; edge++)
            {
                int other = neighbours[edge];
                if (mates[other] >= 0 || weights[vertex] + weights[other] > heaviest)
                    continue;

                // On the finest graph all edges are alike, and a neighbour with few others shares most of them with the vertex.
                long ownTie = edgeWeights?[edge] ?? 1;
                long ownWeight = edgeWeights is null ? starts[other + 1] - starts[other] : weights[other];
                if (ownTie * weight > tie * ownWeight)
                    (mate, tie, weight) = (other, ownTie, ownWeight);
            }
            (mates[vertex], mates[mate]) = (mate, vertex);
        }
        List<int> firsts = [];
        for (int vertex = 0; vertex < mates.Length; vertex++)
        {
            if (mates[vertex] < vertex)
                continue;
            coarseOf[vertex] = coarseOf[mates[vertex]] = firsts.Count;
            firsts.Add(vertex);
        }
        return (coarseOf, firsts, mates);
    }

    private static (Graph Coarse, int[] EdgeWeights) Join(
        Graph graph, int[]? edgeWeights, int[] coarseOf, List<int> firsts, int[] mates)
    {
        int[] starts = new int[firsts.Count + 1], weights = new int[firsts.Count], placeOf = new int[firsts.Count];
        int[] neighbours = GC.AllocateUninitializedArray<int>(graph.Starts[^1]), fineNeighbours = graph.Neighbours;
        int[] ties = GC.AllocateUninitializedArray<int>(neighbours.Length);
        Array.Fill(placeOf, -1);
        for (int coarse = 0, next = 0; coarse < weights.Length; starts[++coarse] = next)
        {
            int first = firsts[coarse], start = next;
            for (int vertex = first; vertex >= 0; vertex = mates[vertex] == first ? -1 : mates[vertex])
            {
                weights[coarse] += graph.Weights[vertex];
                for (int edge = graph.Starts[vertex], end = graph.Starts[vertex + 1]; edge < end; edge++)
                {
                    int other = coarseOf[fineNeighbours[edge]], tie = edgeWeights?[edge] ?? 1;
                    if (placeOf[other] >= start)
                        ties[placeOf[other]] += tie;
                    else if (other != coarse)
                        (neighbours[next], ties[next], placeOf[other]) = (other, tie, next++);
                }
            }
        }
        return (new(starts, neighbours, weights), ties);
    }

    /// <summary>Side 0 spreads from a vertex, breadth first, until it is as heavy as side 1. Its front separates them.</summary>
    private static Separator Grow(Graph graph, int seed)
    {
        byte[] sides = new byte[graph.Count];
        Array.Fill(sides, (byte)1);
        var cut = new Separator(graph, sides);
        Queue<int> front = [];
        while (cut.totals[0] < cut.totals[1])
        {
            // A graph may fall into several parts.
            while (front.Count == 0 && sides[seed] != 1)
                seed = (seed + 1) % sides.Length;
            int vertex = front.Count > 0 ? front.Dequeue() : seed;
            cut.Move(vertex, 0);
            foreach (int neighbour in graph[vertex])
            {
                if (sides[neighbour] != 1)
                    continue;
                cut.Move(neighbour, Between);
                front.Enqueue(neighbour);
            }
        }
        return cut;
    }

    private Separator Improve()
    {
        byte side = totals[0] < totals[1] ? (byte)0 : (byte)1;
        for (int failures = 0; failures < 2; side ^= 1)
            failures = Widen(side) ? 0 : failures + 1;
        return this;
    }

    /// <summary>
    /// Moves vertices from the separator to one side, the most gainful first, and goes back to the best cut on that way. Their
    /// neighbours on the other side take their place. It returns whether the cut has become better.
    /// </summary>
    private bool Widen(byte side)
    {
        byte other = (byte)(side ^ 1);
        queue.Clear();
        changed.Clear();
        for (int vertex = Array.IndexOf(sides, Between); vertex >= 0; vertex = Array.IndexOf(sides, Between, vertex + 1))
            Enter(vertex, other, isNew: false);
        int patience = Math.Min(PatiencePerVertex * queue.Count, MostPatience), kept = 0;
        double best = Cost;
        for (int idle = 0; idle < patience && queue.TryDequeue(out int vertex, out _);)
        {
            // A vertex is queued again whenever its gain rises, so its older entries come after it has moved.
            if (sides[vertex] != Between)
                continue;
            Move(vertex, side);
            changed.Add(vertex);
            for (int edge = graph.Starts[vertex]; pulled[vertex] > 0; edge++)
            {
                int neighbour = graph.Neighbours[edge];
                if (sides[neighbour] != other)
                    continue;
                pulled[vertex] -= graph.Weights[neighbour];
                Move(neighbour, Between);
                changed.Add(neighbour);
                Enter(neighbour, other, isNew: true);
            }
            (best, kept, idle) = Cost < best ? (Cost, changed.Count, 0) : (best, kept, idle + 1);
        }
        for (int index = changed.Count - 1; index >= kept; index--)
            Move(changed[index], sides[changed[index]] == side ? Between : other);
        return kept > 0;
    }

    /// <summary>Queues a vertex of the separator. One that is new to it no longer holds its neighbours back.</summary>
    private void Enter(int vertex, byte other, bool isNew)
    {
        int[] weights = graph.Weights;
        int sum = 0;
        foreach (int neighbour in graph[vertex])
        {
            if (sides[neighbour] == other)
            {
                sum += weights[neighbour];
            }
            else if (isNew && sides[neighbour] == Between)
            {
                pulled[neighbour] -= weights[vertex];
                Enqueue(neighbour);
            }
        }
        pulled[vertex] = sum;
        Enqueue(vertex);
    }

    /// <summary>Of equal gains the latest comes first, which carries a move on from where the last one was made.</summary>
    private void Enqueue(int vertex) =>
        queue.Enqueue(vertex, ((long)(pulled[vertex] - graph.Weights[vertex]) << 32) - changed.Count);

    private void Move(int vertex, byte side)
    {
        totals[sides[vertex]] -= graph.Weights[vertex];
        totals[sides[vertex] = side] += graph.Weights[vertex];
    }
}
