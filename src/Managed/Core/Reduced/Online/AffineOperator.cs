using System.Numerics;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// The affine decomposition Σ θ(μ) A of a projection's exact linear terms, in few terms. Entries of the initial tangents that
/// keep their ratio at two random parameters, such as all those of a rock that no parameter changes, are summed beforehand. Each
/// assembly checks that ratio, and adds on its own any entry that departs from it. Threads may share one.
/// </summary>
internal sealed class AffineOperator<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    // Ratios that differ by less are the same but for rounding.
    private const double Rounding = 1e-12;

    private readonly Projection projection;
    private readonly int[] trialModes;
    private readonly ModeRotation rotation;
    private readonly ResidualLayout<TValue> layout;

    // The terms of one block follow each other.
    private readonly Term[] terms = [];

    // For each block, a row for each of its terms on each geometry, laid out as that block of the linear terms is.
    private readonly RowMajor<TValue>[] sums = new RowMajor<TValue>[LinearTerms<TValue>.Blocks];

    // By the number of an entry: its term, and its ratio to that term's first entry.
    private readonly (int Term, double Ratio)[] ratios;
    private readonly int summed;

    public AffineOperator(Projection projection, int[] trialModes, ModeRotation rotation, CaseDefinition definition)
    {
        (this.projection, this.trialModes, this.rotation, layout) = (projection, trialModes, rotation, new(projection.TestModes));
        ratios = new (int, double)[projection.Corrections.Count * 2 * Strain.Count * Strain.Count];
        List<(Entry Entry, double Slope)> entries = [];
        if (AtRandom(definition) is [var first, var second])
            (entries, terms, summed) = (first, Group(first, second), first.Count);
        int geometries = definition.Mesh.Interpolation?.Geometries.Count ?? 1;
        for (int block = 0, firstTerm = 0; block < sums.Length; block++)
        {
            int count = terms.Count(term => term.Block == block), width = LinearTerms<TValue>.WidthOf(block, layout);
            var sum = new Matrix(count * geometries, trialModes[LinearTerms<TValue>.TrialFieldOf(block)] * width);
            foreach (var (entry, slope) in entries.Where(each => each.Entry.Block == block))
            {
                for (int geometry = 0; geometry < geometries; geometry++)
                    AddEntry(entry, slope, geometry, sum[(ratios[entry.Number].Term - firstTerm) * geometries + geometry]);
            }
            (sums[block], firstTerm) = (RowMajor.Of<TValue>(sum), firstTerm + count);
        }
    }

    /// <summary>Adds the operator at the parameters of a run.</summary>
    public void AddTo(LinearTerms<TValue> linear, InitialTangents tangents)
    {
        double[] geometry = tangents.Instance.Geometry;
        List<(Entry Entry, double Slope)> entries = Entries(tangents);
        double[] slopes = SlopesOfTerms(entries);
        Span<TValue> factors = stackalloc TValue[terms.Length * geometry.Length];
        for (int index = 0; index < factors.Length; index++)
        {
            var (term, each) = Math.DivRem(index, geometry.Length);
            factors[index] = TValue.CreateTruncating(slopes[term] / terms[term].FirstSlope * geometry[each]);
        }
        for (int block = 0; block < sums.Length; factors = factors[sums[block++].Rows..])
        {
            if (sums[block].Rows > 0)
                Dense.AddRowCombination<TValue>(factors[..sums[block].Rows], sums[block].Values, linear.Block(block));
        }
        foreach (var (entry, slope) in entries)
        {
            var (term, ratio) = ratios[entry.Number];
            double rest = slope - (ratio == 0 ? 0 : ratio * slopes[term]);
            for (int each = 0; each < geometry.Length && !(Math.Abs(rest) <= Rounding * Math.Abs(slope)); each++)
                AddEntry(entry, rest * geometry[each], each, linear.Block(entry.Block));
        }
    }

    /// <summary>Finds the terms, and notes each entry's.</summary>
    private Term[] Group(List<(Entry Entry, double Slope)> first, List<(Entry Entry, double Slope)> second)
    {
        double[] atSecond = new double[ratios.Length];
        foreach (var (entry, slope) in second)
            atSecond[entry.Number] = slope;
        List<Term> found = [];
        foreach (var (entry, slope) in first.OrderBy(each => each.Entry.Block))
        {
            double growth = atSecond[entry.Number] / slope;
            int index = found.FindIndex(term => term.Block == entry.Block && Math.Abs(term.Growth / growth - 1) < Rounding);
            if (index < 0)
                found.Add(new(entry.Block, entry.Number, slope, growth));
            index = index < 0 ? found.Count - 1 : index;
            ratios[entry.Number] = (index, slope / found[index].FirstSlope);
        }
        return [.. found];
    }

    /// <summary>That of each term's first entry.</summary>
    private double[] SlopesOfTerms(List<(Entry Entry, double Slope)> entries)
    {
        double[] slopes = new double[terms.Length];
        int expected = 0;
        foreach (var (entry, slope) in entries)
        {
            var (term, ratio) = ratios[entry.Number];
            expected += ratio != 0 ? 1 : 0;
            if (ratio != 0 && terms[term].FirstEntry == entry.Number)
                slopes[term] = slope;
        }

        // An entry that is zero here, but not elsewhere, is not in the list, and so could not be taken out of its term.
        return expected == summed ? slopes : new double[terms.Length];
    }

    /// <summary>Adds a multiple of an entry's integrals on one geometry to a block.</summary>
    private void AddEntry<TSum>(Entry entry, double factor, int geometry, Span<TSum> block)
        where TSum : INumber<TSum>
    {
        int testField = Strain.FieldOf(entry.Flux), trialField = Strain.FieldOf(entry.Component);
        var (row, column) =
            ProjectedOperator.Corner(entry.Flux, entry.Component, projection.Strains, layout.Modes, trialModes, geometry);
        Matrix integrals = rotation.OfColumns(trialField, rotation.OfRows(testField, projection.Corrections[entry.Region]
            .Integrals.Slice(row, layout.Modes[testField]).CopyOfColumns(column, trialModes[trialField])));
        int width = LinearTerms<TValue>.WidthOf(entry.Block, layout);
        for (int test = 0; test < integrals.Rows; test++)
        {
            for (int trial = 0, at = layout.ColumnOf(testField) + test; trial < integrals.Columns; trial++, at += width)
                block[at] += TSum.CreateTruncating(factor * integrals[test, trial]);
        }
    }

    /// <summary>The entries at two random parameters; none if the case is invalid there.</summary>
    private List<(Entry Entry, double Slope)>[] AtRandom(CaseDefinition definition)
    {
        var random = new Random(1);
        try
        {
            return
            [
                .. from _ in Enumerable.Range(0, 2)
                   let parameters = definition.Parameters.Select(parameter => parameter.At(random.NextDouble())).ToArray()
                   let entries = Entries(new(new(definition, parameters), projection.Strains))
                   where entries.TrueForAll(each => double.IsFinite(each.Slope))
                   select entries,
            ];
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>Those that are not zero.</summary>
    private List<(Entry Entry, double Slope)> Entries(InitialTangents tangents)
    {
        List<(Entry, double)> entries = new(summed);
        for (int region = 0; region < projection.Corrections.Count; region++)
        {
            foreach (InitialTangent.Entry entry in tangents.Of(projection.Corrections[region]).Entries)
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

        public int Block => LinearTerms<TValue>.BlockOf(IsRate, Strain.FieldOf(Flux), Strain.FieldOf(Component));
    }

    /// <summary>Its sum is that at the first random parameters. Its first entry grows so much from there to the second.</summary>
    private sealed record Term(int Block, int FirstEntry, double FirstSlope, double Growth);
}
