using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>
/// A law linearised about the initial state at one place. With x the generalised strains, the fluxes are about
/// Instant·x for a field in equilibrium, and Instant·(x − x⁻) + β·Rate·x for one that evolves, where β is
/// the stage's weight.
/// </summary>
internal sealed class InitialTangent
{
    private readonly Entry[] entries;

    public InitialTangent(CaseInstance instance, int term, Point3 place, StrainSet strains)
    {
        const int tile = Lanes.Tile;
        PointStates states = instance.InitialStates(term, [.. Enumerable.Repeat(place, tile)]);
        Span<double> rest = stackalloc double[Strain.Count * tile], weights = stackalloc double[tile];
        Span<double> instant = stackalloc double[Strain.Count * tile], stepped = stackalloc double[Strain.Count * tile];
        weights.Fill(1);
        double dt = instance.Case.Times[^1];
        // A material that is placed later is linearised as it is placed, even if the run ends before that.
        Period period = instance.PeriodOf(term);
        double time = period.Contains(0) ? 0 : Math.Min(period.Until, 2 * period.From + dt);
        var found = new List<Entry>();
        foreach (int strain in strains.Active)
        {
            instance.Law(term).Differentiate(strain, rest, states, weights, new Stage(time, 0), instant);
            instance.Law(term).Differentiate(strain, rest, states, weights, new Stage(time, dt), stepped);
            foreach (int flux in strains.Active)
            {
                bool evolves = Field.Evolves(Strain.FieldOf(flux));
                var entry = new Entry(
                    flux, strain, instant[flux * tile], evolves ? (stepped[flux * tile] - instant[flux * tile]) / dt : 0);
                if (entry.Instant != 0 || entry.Rate != 0)
                    found.Add(entry);
            }
        }
        entries = [.. found];
    }

    /// <summary>Those that are not zero.</summary>
    public ReadOnlySpan<Entry> Entries => entries;

    internal readonly record struct Entry(int Flux, int Strain, double Instant, double Rate);
}
