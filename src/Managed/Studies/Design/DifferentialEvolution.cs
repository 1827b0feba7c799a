namespace RomPetsc.Studies.Design;

/// <summary>Storn and Price's global minimiser (rand/1/bin), in the unit cube. It needs only the order of the values.</summary>
internal static class DifferentialEvolution
{
    private const double Crossover = 0.9;

    /// <summary>The points that are given join the first generation. Trials are projected onto the bounds.</summary>
    public static double[] Minimise<T>(Func<double[], T> function, IReadOnlyList<double[]> known, int seed)
        where T : IComparable<T>
    {
        var random = new Random(seed);
        int dimensions = known[0].Length, generations = 50 * (dimensions + 1);
        double[][] places =
        [
            .. known.Select(place => (Place: place, Value: function(place))).OrderBy(each => each.Value).Take(5 * dimensions)
                .Select(each => each.Place),
            .. Enumerable.Range(0, 10 * (dimensions + 1)).Select(_ => Array.ConvertAll(known[0], _ => random.NextDouble())),
        ];
        T[] values = Array.ConvertAll(places, place => function(place));
        int[] order = [.. Enumerable.Range(0, places.Length)];
        for (int trial = 0; trial < generations * places.Length; trial++)
        {
            random.Shuffle(order);
            int parent = trial % places.Length, forced = random.Next(dimensions);
            double weight = 0.4 + 0.6 * random.NextDouble();
            double[] place =
            [
                .. places[parent].Select((own, axis) => axis == forced || random.NextDouble() < Crossover
                    ? Math.Clamp(places[order[0]][axis] + weight * (places[order[1]][axis] - places[order[2]][axis]), 0, 1)
                    : own),
            ];
            if (function(place) is var value && value.CompareTo(values[parent]) <= 0)
                (places[parent], values[parent]) = (place, value);
        }
        return places[order.MinBy(index => values[index])];
    }
}
