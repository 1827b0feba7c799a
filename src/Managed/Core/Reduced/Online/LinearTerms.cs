using System.Numerics;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// A projection's exact linear terms at the parameters of one run: the forces, the storage and the rates. Each has a row for each
/// trial mode, so that its product with a state needs no sums across a register.
/// </summary>
internal sealed class LinearTerms<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    /// <summary>There is one for each of the three matrices and each trial field.</summary>
    public const int Blocks = 3 * Field.Count;

    private const int Forces = 0, Storage = 1, Rates = 2;

    private readonly RowMajor<TValue>[] matrices;
    private readonly int[] firstRows;

    // The rates have rows for u only if a flux depends on the strain.
    private int firstRowOfRates;

    public LinearTerms(ResidualLayout<TValue> layout, int[] trialModes)
    {
        firstRows = [.. Enumerable.Range(0, Field.Count + 1).Select(field => trialModes[..field].Sum())];
        matrices = Array.ConvertAll(
            [layout.Forces, layout.Balances, layout.Balances], width => RowMajor.Aligned<TValue>(firstRows[^1], width));
    }

    public static int BlockOf(bool isRate, int testField, int trialField) =>
        (!Field.Evolves(testField) ? Forces : isRate ? Rates : Storage) * Field.Count + trialField;

    public static int TrialFieldOf(int block) => block % Field.Count;

    /// <summary>The length of a block's rows.</summary>
    public static int WidthOf(int block, ResidualLayout<TValue> layout) =>
        block / Field.Count == Forces ? layout.Forces : layout.Balances;

    /// <summary>Its rows, one after the other.</summary>
    public Span<TValue> Block(int block) =>
        Rows(block / Field.Count, firstRows[TrialFieldOf(block)], firstRows[TrialFieldOf(block) + 1]);

    public void Assemble(AffineOperator<TValue> terms, InitialTangents tangents)
    {
        foreach (RowMajor<TValue> matrix in matrices)
            matrix.Values.Clear();
        terms.AddTo(this, tangents);
        bool readsStrain = !Dense.IsZero<TValue>(Block(BlockOf(isRate: true, Field.Pressure, Field.Displacement)));
        firstRowOfRates = readsStrain ? 0 : firstRows[Field.Pressure];
    }

    /// <summary>Adds them to a residual.</summary>
    /// <param name="state">The trial modes' coefficients.</param>
    /// <param name="increment">The same, less those from which the stage's storage counts.</param>
    /// <param name="weight">That of the stage.</param>
    /// <param name="residual">In its <see cref="ResidualLayout{TValue}"/>.</param>
    public void AddTo(Span<TValue> residual, ReadOnlySpan<TValue> state, ReadOnlySpan<TValue> increment, double weight)
    {
        Span<TValue> balances = residual.Slice(matrices[Forces].Columns, matrices[Storage].Columns);
        Dense.AddRowCombination(state, matrices[Forces].Values, residual[..matrices[Forces].Columns]);
        Dense.AddRowCombination(increment, matrices[Storage].Values, balances);
        Dense.AddRowCombination(state[firstRowOfRates..], Rows(Rates, firstRowOfRates, firstRows[^1]), balances, weight);
    }

    /// <summary>Writes their Jacobian for a stage of this weight.</summary>
    public void ForStage(double weight, RowMajor<TValue> ofForces, RowMajor<TValue> ofBalances)
    {
        matrices[Forces].Values.CopyTo(ofForces.Values);
        matrices[Storage].Values.CopyTo(ofBalances.Values);
        Span<TValue> rates = Rows(Rates, firstRowOfRates, firstRows[^1]);
        Dense.AddScaled(weight, rates, ofBalances.Values.Slice(firstRowOfRates * ofBalances.Columns, rates.Length));
    }

    private Span<TValue> Rows(int matrix, int first, int end) =>
        matrices[matrix].Values[(first * matrices[matrix].Columns)..(end * matrices[matrix].Columns)];
}
