using RomPetsc.Collectives;
using RomPetsc.Numerics;
using static System.FormattableString;

namespace RomPetsc.Assembly;

/// <summary>The farthest that a run went beyond one limit. The excess is zero while it stays within.</summary>
internal readonly record struct Breach(double Excess, double Value, double Pressure, Point3 Place, double Time, double Since)
{
    /// <summary>The worse of two, since the earlier of their beginnings.</summary>
    public Breach With(Breach other) => other.Excess == 0 ? this
        : Excess == 0 ? other
        : (other.Excess > Excess ? other : this) with { Since = Math.Min(Since, other.Since) };

    public string Where(int dimension) => dimension == 3 ? $"{Place}" : Invariant($"({Place.X:G6}, {Place.Y:G6})");

    public string WhereAndWhen(int dimension) => Invariant($"{Where(dimension)} and t = {Time:G4} s");
}

/// <summary>Looks at a run for some reasons to doubt its results.</summary>
internal interface IWatch
{
    /// <summary>The worst so far of each reason, in an order that depends on the case alone.</summary>
    Breach[] Breaches { get; }

    /// <summary>The warning for a breach in that place of the list, from any run of the case.</summary>
    string InWords(int index, Breach breach, int dimension);
}

internal static class WatchResults
{
    /// <summary>Collective. The worst breaches of any rank.</summary>
    public static Breach[] OnAllRanks(this IWatch watch, ICommunicator ranks)
    {
        var combined = new Breach[watch.Breaches.Length];
        foreach (var (index, breach) in ranks.AllGather(watch.Breaches).Index())
            combined[index % combined.Length] = combined[index % combined.Length].With(breach);
        return combined;
    }

    /// <summary>One for each of the breaches that has an excess. They may be another rank's or another run's.</summary>
    public static string[] Warnings(this IWatch watch, Breach[] breaches, int dimension) =>
        [.. breaches.Index().Where(each => each.Item.Excess > 0).Select(each => watch.InWords(each.Index, each.Item, dimension))];
}
