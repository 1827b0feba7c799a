namespace RomPetsc.Studies.Sampling;

/// <summary>
/// Halton's points in the unit cube, scrambled. Each digit is shifted by an amount that depends on the digits before it, and
/// then permuted. Every point is thus uniform, the strata of the plain sequence stay, and large bases do not fall into line.
/// </summary>
internal sealed class HaltonSequence
{
    private readonly (int[] Permutation, ulong Key)[] axes;

    public HaltonSequence(int dimensions, int seed)
    {
        var random = new Random(seed);
        axes = [.. Primes().Take(dimensions).Select(prime =>
        {
            int[] permutation = [.. Enumerable.Range(0, prime)];
            random.Shuffle(permutation);
            return (permutation, (ulong)random.NextInt64());
        })];
    }

    /// <summary>One coordinate of a point. It depends on neither the number of points nor the number of dimensions.</summary>
    public double At(int index, int dimension)
    {
        var (permutation, key) = axes[dimension];
        double value = 0, width = 1;
        for (int rest = index; width * int.MaxValue >= 1; rest /= permutation.Length)
        {
            int digit = rest % permutation.Length;
            width /= permutation.Length;
            value += width * permutation[(digit + (int)(key % (ulong)permutation.Length)) % permutation.Length];
            key = Mix(key + (ulong)digit + 1);
        }

        // No index has digits beyond these, so the rest of the fraction is simply random.
        return value + width * Math.ScaleB(key >> 11, -53);
    }

    /// <summary>The finaliser of Steele, Lea and Flood's SplitMix64.</summary>
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private static IEnumerable<int> Primes() => Enumerable.Range(2, int.MaxValue - 2)
        .Where(number => Enumerable.Range(2, (int)Math.Sqrt(number) - 1).All(divisor => number % divisor != 0));
}
