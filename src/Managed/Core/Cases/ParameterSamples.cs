namespace RomPetsc.Cases;

/// <summary>Seeded choices of a case's parameters within their ranges.</summary>
internal sealed class ParameterSamples(IReadOnlyList<Parameter> parameters)
{
    private readonly int[] varying = [.. Enumerable.Range(0, parameters.Count).Where(index => parameters[index].Varies)];

    public bool Vary => varying.Length > 0;

    public double[] Centre => [.. parameters.Select(parameter => parameter.At(0.5))];

    /// <summary>Distinct corners of the ranges, in random order; all of them if there are no more than asked for.</summary>
    public List<double[]> Corners(int count, Random random)
    {
        count = (int)Math.Min(count, Math.Pow(2, varying.Length));
        var corners = new List<double[]>();
        while (corners.Count < count)
        {
            double[] corner = [.. parameters.Select(parameter => parameter.At(random.Next(2)))];
            if (!corners.Exists(known => known.SequenceEqual(corner)))
                corners.Add(corner);
        }
        return corners;
    }

    /// <summary>A Latin hypercube, uniform on each parameter's own scale.</summary>
    public List<double[]> Inside(int count, Random random)
    {
        List<double[]> samples = [.. Enumerable.Range(0, count).Select(_ => new double[parameters.Count])];
        for (int index = 0; index < parameters.Count; index++)
        {
            int[] strata = [.. Enumerable.Range(0, count)];
            random.Shuffle(strata);
            for (int sample = 0; sample < count; sample++)
                samples[sample][index] = parameters[index].At((strata[sample] + random.NextDouble()) / count);
        }
        return samples;
    }

    /// <summary>To the nearest of the others, with the diagonal of the ranges as one.</summary>
    public double Distance(double[] sample, IEnumerable<double[]> others)
    {
        double[] places = Places(sample);
        return others.Select(other => Between(places, Places(other))).DefaultIfEmpty(1).Min();
    }

    /// <summary>Up to this many candidates, each the farthest from those before it and from the ones already taken.</summary>
    public List<double[]> SpreadOut(IReadOnlyList<double[]> candidates, IEnumerable<double[]> taken, int count)
    {
        // The places in the ranges are found once, and each candidate's distance is lowered as others are chosen.
        double[][] places = [.. candidates.Select(Places)];
        double[] distances = Array.ConvertAll(places, _ => double.PositiveInfinity);
        foreach (double[] sample in taken)
            Approach(Places(sample));
        List<double[]> chosen = [];
        while (chosen.Count < count && distances.DefaultIfEmpty().Max() is > 0 and var largest)
        {
            int farthest = Array.IndexOf(distances, largest);
            chosen.Add(candidates[farthest]);
            Approach(places[farthest]);
        }
        return chosen;

        void Approach(double[] other)
        {
            for (int index = 0; index < places.Length; index++)
                distances[index] = Math.Min(distances[index], Between(places[index], other));
        }
    }

    private static double Between(double[] one, double[] other)
    {
        double squared = 0;
        for (int index = 0; index < one.Length; index++)
            squared += (one[index] - other[index]) * (one[index] - other[index]);
        return Math.Sqrt(squared / Math.Max(1, one.Length));
    }

    private double[] Places(double[] sample) => Array.ConvertAll(varying, index => parameters[index].FractionOf(sample[index]));
}
