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
    public double Distance(double[] sample, IEnumerable<double[]> others) => others
        .Select(other => varying.Sum(index =>
            Math.Pow(parameters[index].FractionOf(sample[index]) - parameters[index].FractionOf(other[index]), 2)))
        .Select(squared => Math.Sqrt(squared / Math.Max(1, varying.Length)))
        .DefaultIfEmpty(1)
        .Min();

    /// <summary>Up to this many candidates, each the farthest from those before it and from the ones already taken.</summary>
    public List<double[]> SpreadOut(IReadOnlyList<double[]> candidates, IEnumerable<double[]> taken, int count)
    {
        List<double[]> all = [.. taken];
        int given = all.Count;
        while (all.Count < given + count && candidates.MaxBy(candidate => Distance(candidate, all)) is { } farthest
            && Distance(farthest, all) > 0)
            all.Add(farthest);
        return all[given..];
    }
}
