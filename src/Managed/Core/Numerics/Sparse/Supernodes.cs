namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// The structure of the factors of a sparse matrix with a symmetric pattern. A supernode is a run of pivots whose columns are
/// kept as one dense block, with the same rows below it. Children come before their parent, each subtree in one piece.
/// </summary>
internal sealed class Supernodes
{
    // In a solve, a supernode costs about as much as this many entries of the factors, and each of its rows the second number.
    private const int CostOfSupernode = 200, CostOfRow = 6;

    /// <param name="starts">Where each row's columns begin.</param>
    /// <param name="columns">Those of each row, its own included.</param>
    /// <param name="isAlone">For each unknown, whether nothing couples with it. It then comes last, and in no supernode.</param>
    public Supernodes(int[] starts, int[] columns, bool[] isAlone)
    {
        var (graph, unknowns, firstUnknowns) = Compress(starts, columns, isAlone);
        List<Node> nodes = InPostorder(Eliminate(graph, NestedDissection.Order(graph)));
        Order =
        [
            .. nodes.SelectMany(node => node.Vertices)
                .SelectMany(vertex => new ArraySegment<int>(unknowns, firstUnknowns[vertex], graph.Weights[vertex])),
            .. Enumerable.Range(0, isAlone.Length).Where(unknown => isAlone[unknown]),
        ];
        Places = new int[Order.Length];
        for (int place = 0; place < Order.Length; place++)
            Places[Order[place]] = place;

        (Firsts, RowStarts, Children) = (new int[nodes.Count + 1], new int[nodes.Count + 1], new int[nodes.Count]);
        Rows = new int[nodes.Sum(node => node.Height)];
        foreach (var (index, node) in nodes.Index())
        {
            int next = RowStarts[index];
            int[] below = Array.ConvertAll(node.Below, vertex => Places[unknowns[firstUnknowns[vertex]]]);
            Array.Sort(below, node.Below);
            for (int i = 0; i < below.Length; i++)
            {
                for (int part = 0; part < graph.Weights[node.Below[i]]; part++)
                    Rows[next++] = below[i] + part;
            }
            (Firsts[index + 1], RowStarts[index + 1], Children[index]) = (Firsts[index] + node.Width, next, node.Children.Count);
        }
    }

    public int Count => Children.Length;

    /// <summary>The unknowns, in the order of elimination. All other numbers are places in this order.</summary>
    public int[] Order { get; }

    /// <summary>The place of each unknown.</summary>
    public int[] Places { get; }

    /// <summary>The first pivot of each supernode, and then the first unknown that is alone.</summary>
    public int[] Firsts { get; }

    /// <summary>For one supernode after the other, the rows below its pivots in rising order.</summary>
    public int[] Rows { get; }

    public int[] RowStarts { get; }

    /// <summary>How many children each supernode has.</summary>
    public int[] Children { get; }

    public int Width(int supernode) => Firsts[supernode + 1] - Firsts[supernode];

    public ReadOnlySpan<int> Below(int supernode) => Rows.AsSpan(RowStarts[supernode]..RowStarts[supernode + 1]);

    /// <summary>Successive unknowns with the same columns, such as the components of a node, become one vertex.</summary>
    private static (Graph Graph, int[] Unknowns, int[] FirstUnknowns) Compress(int[] starts, int[] columns, bool[] isAlone)
    {
        int[] unknowns = [.. Enumerable.Range(0, isAlone.Length).Where(unknown => !isAlone[unknown])];
        int[] vertexOf = new int[isAlone.Length];
        Array.Fill(vertexOf, -1);
        List<int> firsts = [], neighbours = [];
        for (int i = 0; i < unknowns.Length; i++)
        {
            if (i == 0 || !Row(unknowns[i]).SequenceEqual(Row(unknowns[i - 1])))
                firsts.Add(i);
            vertexOf[unknowns[i]] = firsts.Count - 1;
        }
        int[] edgeStarts = new int[firsts.Count + 1], weights = new int[firsts.Count];
        firsts.Add(unknowns.Length);
        for (int vertex = 0; vertex < weights.Length; edgeStarts[++vertex] = neighbours.Count)
        {
            weights[vertex] = firsts[vertex + 1] - firsts[vertex];
            int last = -1;
            foreach (int column in Row(unknowns[firsts[vertex]]))
            {
                if (vertexOf[column] > last && vertexOf[column] != vertex)
                    neighbours.Add(last = vertexOf[column]);
            }
        }
        return (new(edgeStarts, [.. neighbours], weights), unknowns, [.. firsts]);

        ReadOnlySpan<int> Row(int row) => columns.AsSpan(starts[row]..starts[row + 1]);
    }

    /// <summary>
    /// Gives the roots of the elimination tree. The rows below a vertex are its later neighbours and the rows below its children,
    /// and the first of them is its parent.
    /// </summary>
    private static List<Node> Eliminate(Graph graph, int[] order)
    {
        int[] stepOf = new int[order.Length], seenAt = new int[order.Length];
        for (int step = 0; step < order.Length; step++)
            stepOf[order[step]] = step;
        var waiting = new List<Node>?[order.Length];
        List<Node> roots = [];
        List<int> below = [];
        for (int step = 0; step < order.Length; step++)
        {
            int vertex = order[step], parent = order.Length, height = 0;
            List<Node> children = waiting[step] ?? [];
            (waiting[step], seenAt[vertex]) = (null, step + 1);
            below.Clear();
            for (int source = -1; source < children.Count; source++)
            {
                foreach (int row in source < 0 ? graph[vertex] : children[source].Below)
                {
                    if (seenAt[row] > step || stepOf[row] < step)
                        continue;
                    (seenAt[row], parent, height) = (step + 1, Math.Min(parent, stepOf[row]), height + graph.Weights[row]);
                    below.Add(row);
                }
            }
            var node = new Node { Vertices = [], Width = graph.Weights[vertex], Height = height, Below = [.. below] };
            Adopt(node, children);
            node.Vertices.Add(vertex);
            (parent < order.Length ? waiting[parent] ??= [] : roots).Add(node);
        }
        return roots;
    }

    /// <summary>A child joins its parent's supernode if the zeros that this adds cost less than a supernode of its own.</summary>
    private static void Adopt(Node parent, List<Node> children)
    {
        foreach (Node child in children.Count > 1 ? children.OrderByDescending(child => child.Height) : children.AsEnumerable())
        {
            long apart = Cost(child.Width, child.Height) + Cost(parent.Width, parent.Height);
            if (Cost(child.Width + parent.Width, parent.Height) > apart && child.Height < parent.Width + parent.Height)
            {
                parent.Children.Add(child);
                continue;
            }
            child.Vertices.AddRange(parent.Vertices);
            (parent.Vertices, parent.Width) = (child.Vertices, parent.Width + child.Width);
            parent.Children.AddRange(child.Children);
        }

        static long Cost(int width, int height) => Panels.Length(width, width + height) + CostOfRow * height + CostOfSupernode;
    }

    private static List<Node> InPostorder(List<Node> roots)
    {
        List<Node> nodes = [];
        Stack<Node> open = new(roots);
        while (open.TryPop(out Node? node))
        {
            nodes.Add(node);
            node.Children.ForEach(open.Push);
        }
        nodes.Reverse();
        return nodes;
    }

    /// <summary>A supernode in the making. Its width and the height below it are counted in unknowns.</summary>
    private sealed class Node
    {
        public required List<int> Vertices { get; set; }

        public required int Width { get; set; }

        public required int Height { get; init; }

        public required int[] Below { get; init; }

        public List<Node> Children { get; } = [];
    }
}
