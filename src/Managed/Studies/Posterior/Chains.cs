namespace RomPetsc.Studies.Posterior;

/// <summary>The sampler's states after its warm-up: for each step, the values of the parameters in each chain.</summary>
internal sealed class Chains(IReadOnlyList<double[][]> steps)
{
    /// <summary>Chains have not mixed if R̂ is above this in any parameter, or they are worth fewer draws than that.</summary>
    public const double MostRHat = 1.05, LeastEffectiveSize = 400;

    public int Count => steps[0].Length;

    public int Steps => steps.Count;

    /// <summary>For each parameter.</summary>
    public Convergence[] Convergence => field ??= [.. steps[0][0].Select((_, index) => Posterior.Convergence.Of(Traces(index)))];

    public bool HaveMixed => Convergence.All(each => each.RHat <= MostRHat && each.LeastSize >= LeastEffectiveSize);

    /// <summary>One parameter in each chain.</summary>
    public double[][] Traces(int parameter) =>
        [.. Enumerable.Range(0, Count).Select(chain => steps.Select(step => step[chain][parameter]).ToArray())];

    /// <summary>States that are evenly spaced along the chains, from one chain after another in turn.</summary>
    public double[][] Thin(int draws)
    {
        int each = (draws + Count - 1) / Count;
        return [.. Enumerable.Range(0, draws).Select(draw => steps[(int)((draw / Count + 0.5) * Steps / each)][draw % Count])];
    }
}
