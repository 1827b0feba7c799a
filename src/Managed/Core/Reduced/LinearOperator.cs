using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>The <see cref="InitialTangent"/> of each region, projected on modes: a row for each test mode.</summary>
internal sealed class LinearOperator(int[] testModes, int[] trialModes)
{
    private readonly int firstEvolvingRow = testModes[Field.Displacement];

    // One for each test field and trial field, of the instant terms and then of the rates.
    private readonly Matrix[] blocks =
    [
        .. from _ in Enumerable.Range(0, 2)
           from rows in testModes
           from columns in trialModes
           select Matrix.Aligned(rows, columns),
    ];

    // The rates have rows for p and T alone, and columns for u only if a flux depends on the strain.
    private readonly Matrix instant = Matrix.Padded(testModes.Sum(), trialModes.Sum());
    private readonly Matrix roomOfRates = Matrix.Padded(testModes[Field.Pressure..].Sum(), trialModes.Sum());
    private readonly int width = trialModes.Sum();
    private Matrix rates = new(0, 0);
    private int firstColumnOfRates;

    /// <summary>Fills the matrices anew, and gives this operator.</summary>
    public LinearOperator Assemble(IReadOnlyList<ProjectedOperator> regions, InitialTangents tangents) =>
        Assemble(new AffineOperator(regions, testModes, trialModes), tangents);

    /// <inheritdoc cref="Assemble(IReadOnlyList{ProjectedOperator}, InitialTangents)"/>
    public LinearOperator Assemble(AffineOperator terms, InitialTangents tangents)
    {
        Array.ForEach(blocks, block => block.Values.Clear());
        terms.AddTo(blocks, tangents);
        firstColumnOfRates = ReadsStrain(Field.Pressure) || ReadsStrain(Field.Temperature) ? 0 : trialModes[Field.Displacement];
        rates = roomOfRates.Reshaped(roomOfRates.Rows, Lanes.RoundUp(width - firstColumnOfRates));
        for (int test = 0, row = 0; test < Field.Count; row += testModes[test++])
        {
            for (int trial = 0, column = 0; trial < Field.Count; column += trialModes[trial++])
            {
                Place(blocks[AffineOperator.Block(isRate: false, test, trial)], instant, row, column);
                Matrix ofRates = blocks[AffineOperator.Block(isRate: true, test, trial)];
                if (Field.Evolves(test) && column >= firstColumnOfRates)
                    Place(ofRates, rates, row - firstEvolvingRow, column - firstColumnOfRates);
            }
        }
        return this;

        bool ReadsStrain(int test) =>
            blocks[AffineOperator.Block(isRate: true, test, Field.Displacement)].Values.ContainsAnyExcept(0);
    }

    /// <summary>Writes the Jacobian of a stage of this weight.</summary>
    public void ForStage(double weight, Matrix jacobian)
    {
        for (int row = 0; row < instant.Rows; row++)
            instant[row][..width].CopyTo(jacobian[row]);
        for (int row = 0, count = width - firstColumnOfRates; row < rates.Rows; row++)
            Dense.AddScaled(weight, rates[row][..count], jacobian[firstEvolvingRow + row][^count..]);
    }

    /// <summary>The same as a new matrix. With no weight it holds the forces and the storage.</summary>
    public Matrix ForStage(double weight)
    {
        var jacobian = new Matrix(instant.Rows, width);
        ForStage(weight, jacobian);
        return jacobian;
    }

    /// <summary>Adds the forces and the storage of a state.</summary>
    public void AddInstant(ReadOnlySpan<double> state, Span<double> residual) => Dense.AddRowDots(instant, state, residual);

    /// <summary>Adds its fluxes, for each test mode of p and T.</summary>
    public void AddRates(ReadOnlySpan<double> state, Span<double> fluxes) =>
        Dense.AddRowDots(rates, state[firstColumnOfRates..], fluxes);

    /// <summary>Likewise, what p and T store in a state.</summary>
    public void AddStorage(ReadOnlySpan<double> state, Span<double> storage) =>
        Dense.AddRowDots(instant.Slice(firstEvolvingRow, storage.Length), state, storage);

    private static void Place(Matrix block, Matrix matrix, int row, int column)
    {
        for (int mode = 0; mode < block.Rows; mode++)
            block[mode].CopyTo(matrix[row + mode][column..]);
    }
}
