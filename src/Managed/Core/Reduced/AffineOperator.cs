using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// The affine decomposition Σ θ(μ) A of some <see cref="ProjectedOperator"/>s, in few terms. Entries of the initial tangents
/// that keep their ratio at two random parameters, such as all those of a rock that no parameter changes, are summed
/// beforehand. Each assembly checks that ratio, and adds on its own any entry that departs from it. Threads may share one.
/// </summary>
internal sealed class AffineOperator
{
    // Ratios that differ by less are the same but for rounding.
    private const double Rounding = 1e-12;

    private readonly IReadOnlyList<ProjectedOperator> regions;
    private readonly int[] testModes, trialModes;
    private readonly List<Term> terms = [];

    // By the number of an entry: its term, and its ratio to that term's first entry.
    private readonly (int Term, double Ratio)[] shares;
    private readonly int summed;

    /// <summary>For an operator that is assembled only a few times: nothing is summed beforehand.</summary>
    public AffineOperator(IReadOnlyList<ProjectedOperator> regions, int[] testModes, int[] trialModes)
    {
        (this.regions, this.testModes, this.trialModes) = (regions, testModes, trialModes);
        shares = new (int, double)[regions.Count * 2 * Strain.Count * Strain.Count];
    }

    /// <summary>Of a projection's corrections, at the parameters of a case.</summary>
    public AffineOperator(Projection projection, int[] trialModes, CaseDefinition definition)
        : this(projection.Corrections, projection.TestModes, trialModes)
    {
        if (AtRandom(definition, projection.Strains) is not [var first, var second])
            return;
        double[] atSecond = new double[shares.Length];
        foreach (var (entry, slope) in Entries(second))
            atSecond[entry.Number] = slope;
        foreach (var (entry, slope) in Entries(first))
        {
            double growth = atSecond[entry.Number] / slope;
            Matrix integrals = entry.Integrals(this, projection.Strains, keep: false);
            int index = terms.FindIndex(term => term.Block == entry.Block && Math.Abs(term.Growth / growth - 1) < Rounding);
            if (index < 0)
                terms.Add(new(entry.Block, entry.Number, slope, growth, Matrix.Aligned(integrals.Rows, integrals.Columns)));
            index = index < 0 ? terms.Count - 1 : index;
            shares[entry.Number] = (index, slope / terms[index].FirstSlope);
            Dense.AddScaled(shares[entry.Number].Ratio, integrals.Values, terms[index].Sum.Values);
            summed++;
        }
    }

    /// <summary>The place of the block of a test and a trial field in what <see cref="AddTo"/> fills.</summary>
    public static int Block(bool isRate, int test, int trial) => ((isRate ? Field.Count : 0) + test) * Field.Count + trial;

    public void AddTo(Matrix[] blocks, InitialTangents tangents)
    {
        double[] geometry = tangents.Instance.Geometry;
        Span<double> factors = stackalloc double[terms.Count];
        List<(Entry Entry, double Slope)> entries = Entries(tangents);
        int expected = 0;
        foreach (var (entry, slope) in entries)
        {
            var (term, ratio) = shares[entry.Number];
            expected += ratio != 0 ? 1 : 0;
            if (ratio != 0 && terms[term].FirstEntry == entry.Number)
                factors[term] = slope;
        }

        // An entry that is zero here, but not elsewhere, is not in the list, and so could not be taken out of its term.
        if (expected != summed)
            factors.Clear();
        for (int term = 0; term < terms.Count; term++)
            Add(factors[term], geometry, terms[term].Sum, blocks[terms[term].Block]);
        foreach (var (entry, slope) in entries)
        {
            var (term, ratio) = shares[entry.Number];
            if (slope - (ratio == 0 ? 0 : ratio * factors[term]) is var rest && !(Math.Abs(rest) <= Rounding * Math.Abs(slope)))
                Add(rest, geometry, entry.Integrals(this, tangents.Strains, keep: true), blocks[entry.Block]);
        }
    }

    private static void Add(double factor, double[] geometry, Matrix integrals, Matrix block)
    {
        Span<double> factors = stackalloc double[geometry.Length];
        Dense.AddScaled(factor, geometry, factors);
        if (factor != 0)
            Dense.AddRowCombination(factors, integrals.Values, block.Values);
    }

    /// <summary>None if the case is invalid there.</summary>
    private InitialTangents[] AtRandom(CaseDefinition definition, StrainSet strains)
    {
        var random = new Random(1);
        try
        {
            InitialTangents[] both = [.. Enumerable.Range(0, 2).Select(_ => new InitialTangents(
                new(definition, [.. definition.Parameters.Select(parameter => parameter.At(random.NextDouble()))]), strains))];
            return Array.FindAll(both, tangents => Entries(tangents).TrueForAll(each => double.IsFinite(each.Slope)));
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>Those that are not zero.</summary>
    private List<(Entry Entry, double Slope)> Entries(InitialTangents tangents)
    {
        List<(Entry, double)> entries = [];
        for (int region = 0; region < regions.Count; region++)
        {
            foreach (InitialTangent.Entry entry in tangents.Of(regions[region]).Entries)
            {
                if (entry.Instant != 0)
                    entries.Add((new(region, entry.Flux, entry.Strain, IsRate: false), entry.Instant));
                if (entry.Rate != 0)
                    entries.Add((new(region, entry.Flux, entry.Strain, IsRate: true), entry.Rate));
            }
        }
        return entries;
    }

    private readonly record struct Entry(int Region, int Flux, int Component, bool IsRate)
    {
        public int Number => ((2 * Region + (IsRate ? 1 : 0)) * Strain.Count + Flux) * Strain.Count + Component;

        public int Block => AffineOperator.Block(IsRate, Strain.FieldOf(Flux), Strain.FieldOf(Component));

        public Matrix Integrals(AffineOperator owner, StrainSet strains, bool keep) =>
            owner.regions[Region].Block(Flux, Component, strains, owner.testModes, owner.trialModes, keep);
    }

    /// <summary>Its factor is the slope of its first entry, which grows so much from one random parameter to the other.</summary>
    private sealed record Term(int Block, int FirstEntry, double FirstSlope, double Growth, Matrix Sum);
}
