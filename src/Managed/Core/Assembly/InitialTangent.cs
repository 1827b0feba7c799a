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
        double dt = instance.Case.Times[^1], time = instance.TimeWithin(term);
        for (int field = Field.Pressure; field < Field.Count && time > 0; field++)
            states.Offsets?[field].CopyTo(rest[(Strain.ValueOf(field) * tile)..]);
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

    public Entry this[int flux, int strain] => Array.Find(entries, entry => entry.Flux == flux && entry.Strain == strain);

    /// <summary>
    /// What a skeleton that is free along one axis adds to the storage of <see cref="Strain.P"/> or <see cref="Strain.T"/>.
    /// </summary>
    public double StorageOfSkeleton(int value) =>
        Math.Abs(this[value, Strain.Exx].Instant * this[Strain.Exx, value].Instant / this[Strain.Exx, Strain.Exx].Instant);

    internal readonly record struct Entry(int Flux, int Strain, double Instant, double Rate);
}
