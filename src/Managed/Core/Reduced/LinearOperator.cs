using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>The initial tangents of one case instance, each made when first asked for.</summary>
internal sealed class InitialTangents(CaseInstance instance, StrainSet strains)
{
    private readonly Dictionary<int, InitialTangent> known = [];

    public CaseInstance Instance => instance;

    public StrainSet Strains => strains;

    public InitialTangent Of(ProjectedOperator region) =>
        known.TryGetValue(region.Term, out InitialTangent? tangent)
            ? tangent
            : known[region.Term] = new InitialTangent(instance, region.Term, region.Place, strains);
}

/// <summary>The <see cref="InitialTangent"/> of each region, projected on modes: a row for each test mode.</summary>
internal sealed class LinearOperator(int[] testModes, int[] trialModes)
{
    private readonly int firstEvolvingRow = testModes[Field.Displacement];

    // One for each test field and trial field.
    private readonly Matrix[] blocks = [.. from rows in testModes from columns in trialModes select new Matrix(rows, columns)];

    public Matrix Instant { get; } = new(testModes.Sum(), trialModes.Sum());

    public Matrix Rate { get; } = new(testModes.Sum(), trialModes.Sum());

    /// <summary>Fills the matrices anew, and gives this operator.</summary>
    public LinearOperator Assemble(IReadOnlyList<ProjectedOperator> regions, InitialTangents tangents)
    {
        Fill(Instant, regions, tangents, Field.Displacement, entry => entry.Instant);
        Fill(Rate, regions, tangents, Field.Pressure, entry => entry.Rate);
        return this;
    }

    /// <summary>Writes the Jacobian of a stage of this weight.</summary>
    public void ForStage(double weight, Matrix jacobian)
    {
        Instant.Values.CopyTo(jacobian.Values);
        Dense.AddScaled(weight, Rate.Values, jacobian.Values);
    }

    /// <summary>Adds what the evolving fields store in this state.</summary>
    public void AddStorage(ReadOnlySpan<double> state, Span<double> residual) =>
        Dense.AddRowDots(Instant.Values[(firstEvolvingRow * Instant.Columns)..], state, residual[firstEvolvingRow..]);

    private void Fill(
        Matrix matrix, IReadOnlyList<ProjectedOperator> regions, InitialTangents tangents, int firstField,
        Func<InitialTangent.Entry, double> slopeOf)
    {
        double[] geometry = tangents.Instance.Geometry;
        Span<double> factors = stackalloc double[geometry.Length];
        Array.ForEach(blocks, block => block.Values.Clear());
        foreach (ProjectedOperator region in regions)
        {
            foreach (InitialTangent.Entry entry in tangents.Of(region).Entries)
            {
                if (Strain.FieldOf(entry.Flux) < firstField || slopeOf(entry) == 0)
                    continue;
                geometry.CopyTo(factors);
                Dense.Scale(slopeOf(entry), factors);
                Dense.AddRowCombination(
                    factors, region.Block(entry.Flux, entry.Strain, tangents.Strains, testModes, trialModes).Values,
                    blocks[Strain.FieldOf(entry.Flux) * Field.Count + Strain.FieldOf(entry.Strain)].Values);
            }
        }
        for (int test = 0, row = 0; test < Field.Count; test++)
        {
            for (int mode = 0; mode < testModes[test]; mode++, row++)
            {
                for (int trial = 0, column = 0; trial < Field.Count && test >= firstField; column += trialModes[trial++])
                    blocks[test * Field.Count + trial][mode].CopyTo(matrix[row][column..]);
            }
        }
    }
}
