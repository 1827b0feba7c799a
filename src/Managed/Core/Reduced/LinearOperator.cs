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

    public Matrix Instant { get; } = new(testModes.Sum(), trialModes.Sum());

    public Matrix Rate { get; } = new(testModes.Sum(), trialModes.Sum());

    /// <summary>Fills the matrices anew, and gives this operator.</summary>
    public LinearOperator Assemble(IReadOnlyList<ProjectedOperator> regions, InitialTangents tangents)
    {
        Instant.Values.Clear();
        Rate.Values.Clear();
        foreach (ProjectedOperator region in regions)
        {
            foreach (InitialTangent.Entry entry in tangents.Of(region).Entries)
            {
                var (operatorRow, row, rows) = Locate(entry.Flux, tangents.Strains, testModes);
                var (operatorColumn, column, columns) = Locate(entry.Strain, tangents.Strains, trialModes);
                for (int mode = 0; mode < rows; mode++)
                {
                    ReadOnlySpan<double> integrals = region.Integrals[operatorRow + mode].Slice(operatorColumn, columns);
                    if (entry.Instant != 0)
                        Dense.AddScaled(entry.Instant, integrals, Instant[row + mode].Slice(column, columns));
                    if (entry.Rate != 0)
                        Dense.AddScaled(entry.Rate, integrals, Rate[row + mode].Slice(column, columns));
                }
            }
        }
        return this;
    }

    /// <summary>Writes the Jacobian of a stage of this weight.</summary>
    public void ForStage(double weight, Matrix jacobian)
    {
        Instant.Values.CopyTo(jacobian.Values);
        Dense.AddScaled(weight, Rate.Values, jacobian.Values);
    }

    /// <summary>
    /// Guesses the Jacobian of a stage of this many times the weight. In the rows of p and T, all but the linear storage is
    /// taken to be flux, and so to grow with the weight.
    /// </summary>
    public void Stretch(Matrix jacobian, double factor, Matrix stretched)
    {
        jacobian.Values.CopyTo(stretched.Values);
        int first = firstEvolvingRow * Instant.Columns;
        Dense.Scale(factor, stretched.Values[first..]);
        Dense.AddScaled(1 - factor, Instant.Values[first..], stretched.Values[first..]);
    }

    /// <summary>Adds what the evolving fields store in this state.</summary>
    public void AddStorage(ReadOnlySpan<double> state, Span<double> residual) =>
        Dense.AddRowDots(Instant.Values[(firstEvolvingRow * Instant.Columns)..], state, residual[firstEvolvingRow..]);

    private static (int InOperator, int FirstMode, int Modes) Locate(int strain, StrainSet strains, int[] modes)
    {
        int inOperator = 0, firstMode = 0, field = 0;
        for (; !strains[field].Contains(strain); field++)
            (inOperator, firstMode) = (inOperator + strains[field].Count * modes[field], firstMode + modes[field]);
        return (inOperator + (strain - strains[field].First) * modes[field], firstMode, modes[field]);
    }
}
