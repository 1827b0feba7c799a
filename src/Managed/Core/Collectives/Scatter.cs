namespace RomPetsc.Collectives;

/// <summary>
/// A plan that takes each item of a list to a rank, and can bring an answer to each back. Items arrive by the rank that sent
/// them, and then in their order there. All is collective.
/// </summary>
internal sealed class Scatter
{
    private readonly ICommunicator ranks;

    // By item: its place among all that is sent.
    private readonly int[] places;
    private readonly int[] sent, received;

    public Scatter(ICommunicator ranks, int[] destinations)
    {
        (this.ranks, sent) = (ranks, new int[ranks.Size]);
        foreach (int rank in destinations)
            sent[rank]++;
        int[] next = new int[ranks.Size];
        for (int rank = 1; rank < ranks.Size; rank++)
            next[rank] = next[rank - 1] + sent[rank - 1];
        places = Array.ConvertAll(destinations, rank => next[rank]++);
        received = ranks.AllToAll(sent, [.. sent.Select(_ => 1)]).Items;
    }

    /// <summary>The rank that each arriving item comes from.</summary>
    public int[] Sources => field ??= [.. received.SelectMany((count, rank) => Enumerable.Repeat(rank, count))];

    /// <summary>An item is <paramref name="width"/> consecutive values.</summary>
    public T[] Forward<T>(T[] items, int width = 1)
        where T : unmanaged
    {
        if (ranks.Size == 1)
            return items;
        var sorted = new T[items.Length];
        for (int item = 0; item < places.Length; item++)
            items.AsSpan(item * width, width).CopyTo(sorted.AsSpan(places[item] * width));
        return ranks.AllToAll(sorted, Array.ConvertAll(sent, count => count * width)).Items;
    }

    /// <summary>Given an answer to each item that arrived, those to this rank's own.</summary>
    public T[] Reverse<T>(T[] answers)
        where T : unmanaged
    {
        T[] sorted = ranks.AllToAll(answers, received).Items;
        return ranks.Size == 1 ? sorted : Array.ConvertAll(places, place => sorted[place]);
    }

    /// <summary>Has each question answered on its destination.</summary>
    public TAnswer[] Ask<TQuestion, TAnswer>(TQuestion[] questions, Converter<TQuestion, TAnswer> answer)
        where TQuestion : unmanaged
        where TAnswer : unmanaged => Reverse(Array.ConvertAll(Forward(questions), answer));
}
