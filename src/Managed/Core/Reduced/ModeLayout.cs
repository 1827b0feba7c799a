using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// The modes of each field. They are orthogonal in H¹, each with the norm that is typical of its field, so that a
/// state's coefficients are about one and their Euclidean norm is the field's relative norm.
/// </summary>
/// <param name="Modes">How many each field has, the initial displacement last.</param>
/// <param name="Lifted">How many of each field's first modes carry prescribed values. The rest vanish there.</param>
/// <param name="Coupling">For one basis over all fields, its modes as rows of coefficients. Otherwise null.</param>
internal sealed record ModeLayout(int[] Modes, int[] Lifted, CoupledBasis? Coupling)
{
    /// <summary>The modes of u, p and T.</summary>
    public int[] OfState { get; } = Modes[..Field.Count];

    public int StateSize => OfState.Sum();

    /// <summary>The size of the reduced system.</summary>
    public int Unknowns => Coupling?.Trial.Rows ?? StateSize - Lifted.Sum();

    /// <summary>
    /// The matrix that turns a residual into the Galerkin update, which leaves lifted modes alone. Null if singular.
    /// </summary>
    public Matrix? Invert(Matrix jacobian)
    {
        if (Coupling is not null)
        {
            Matrix projected = Coupling.Test.Times(jacobian).Dots(Coupling.Trial);
            return GaussJordan.TryInvert(projected) ? Coupling.Trial.Transposed().Times(projected).Times(Coupling.Test) : null;
        }
        Matrix inverse = jacobian.Copy();
        SetLifted(inverse, diagonal: 1);
        if (!GaussJordan.TryInvert(inverse))
            return null;
        SetLifted(inverse, diagonal: 0);
        return inverse;
    }

    private void SetLifted(Matrix matrix, double diagonal)
    {
        for (int field = 0, first = 0; field < Field.Count; first += Modes[field++])
        {
            for (int mode = first; mode < first + Lifted[field]; mode++)
            {
                for (int other = 0; other < matrix.Rows; other++)
                    matrix[mode, other] = matrix[other, mode] = 0;
                matrix[mode, mode] = diagonal;
            }
        }
    }
}

/// <summary>Modes that span all fields. The test modes are the same but for a weight on each field's equation.</summary>
internal sealed record CoupledBasis(Matrix Trial, Matrix Test);
