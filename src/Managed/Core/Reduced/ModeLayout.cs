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

    /// <summary>Each field's columns of some states.</summary>
    public Matrix[] ByField(Matrix states) =>
        [.. OfState.Select((count, field) => states.CopyOfColumns(OfState[..field].Sum(), count))];

    /// <summary>
    /// Replaces a Jacobian with the matrix that turns a residual into the Galerkin update, which leaves lifted modes alone.
    /// False if it is singular.
    /// </summary>
    public bool TryInvert(Matrix jacobian)
    {
        if (Coupling is not null)
        {
            Matrix projected = Coupling.Test.Times(jacobian).Dots(Coupling.Trial);
            if (!GaussJordan.TryInvert(projected))
                return false;
            Coupling.Trial.Transposed().Times(projected).Times(Coupling.Test).Values.CopyTo(jacobian.Values);
            return true;
        }
        SetLifted(jacobian, diagonal: 1);
        if (!GaussJordan.TryInvert(jacobian))
            return false;
        SetLifted(jacobian, diagonal: 0);
        return true;
    }

    /// <summary>Replaces the rows and columns of the lifted modes with those of a diagonal matrix.</summary>
    public void SetLifted(Matrix matrix, double diagonal)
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
