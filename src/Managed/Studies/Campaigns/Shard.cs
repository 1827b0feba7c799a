using System.Globalization;

namespace RomPetsc.Studies.Campaigns;

/// <summary>One of several jobs' shares. Samples are dealt in turn, so no job needs to know how many there are.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public static Shard Whole => new(1, 1);

    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count) && number >= 1 && number <= count
            ? new Shard(number, count)
            : throw new InputException($"--shard takes i/n with i from 1 to n, as in 3/8, not '{text}'.");

    public bool Holds(long sample) => (sample - 1) % Count == Number - 1;

    public override string ToString() => FormattableString.Invariant($"{Number}/{Count}");
}
