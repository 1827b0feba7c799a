using RomPetsc.Collectives;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Numerics;

public class SampleSortTests
{
    [Theory]
    [InlineData(1, 50)]
    [InlineData(4, 0)]
    [InlineData(5, 3000)]
    public void Places_are_those_among_the_distinct_keys_of_all_ranks(int ranks, int most)
    {
        var random = new Random(3);
        long[][] keys = [.. Enumerable.Range(0, ranks).Select(rank =>
            Enumerable.Range(0, rank == 1 ? 0 : most).Select(_ => (long)Math.Pow(random.Next(2 * most), 2)).ToArray())];
        long[] distinct = [.. keys.SelectMany(each => each).Distinct().Order()];

        var found = ThreadRanks.Run(ranks, each => each.Places(keys[each.Rank]));

        Assert.All(found, each => Assert.Equal(distinct.Length, each.Count));
        Assert.Equal(keys, found.Select(each => Array.ConvertAll(each.Places, place => distinct[place])));
    }

    [Fact]
    public void Skewed_keys_fill_the_buckets_evenly()
    {
        int[] sizes = ThreadRanks.Run(8, ranks =>
        {
            var random = new Random(ranks.Rank);
            double[] keys = [.. Enumerable.Range(0, 2000 * ranks.Rank).Select(_ => Math.Exp(30 * random.NextDouble()))];
            return ranks.ToBuckets(keys).Sources.Length;
        });

        Assert.All(sizes, size => Assert.InRange(size / sizes.Average(), 0.7, 1.3));
    }
}
