namespace RomPetsc.Physics;

/// <summary>
/// The components of the generalised strain: the values and derivatives of the fields at a point. A law answers each with
/// the flux that does work on it, so the residual is ∫ Σ flux·(that component of the test function). Shear strains are
/// engineering strains. The order keeps the components that any geometry needs side by side.
/// </summary>
internal static class Strain
{
    /// <summary>Of ε, up to which a strain counts as small.</summary>
    public const double LargestNorm = 0.1;

    public const int Ux = 0, Uy = 1, Exx = 2, Eyy = 3, Gxy = 4, Ezz = 5, Gyz = 6, Gxz = 7, Uz = 8;
    public const int P = 9, GradP = 10;
    public const int T = 13, GradT = 14;
    public const int Count = 17;

    /// <summary>The strains proper, in the order of a tensor's components: xx, yy, zz, xy, yz, xz.</summary>
    public static ReadOnlySpan<int> Tensor => [Exx, Eyy, Ezz, Gxy, Gyz, Gxz];

    /// <summary>The component that is the value of p or of T.</summary>
    public static int ValueOf(int field) => field == Field.Pressure ? P : T;

    public static int FieldOf(int strain) => strain < P ? Field.Displacement : strain < T ? Field.Pressure : Field.Temperature;

    /// <summary>No law depends on where a point has moved to; those components only carry its weight.</summary>
    public static bool IsDisplacement(int strain) => strain is Ux or Uy or Uz;
}

internal readonly record struct StrainRange(int First, int Count)
{
    public int End => First + Count;

    public bool Contains(int strain) => strain >= First && strain < End;
}

/// <summary>The strain components of each field that are in use. The others are zero.</summary>
internal sealed class StrainSet(StrainRange[] byField)
{
    public static StrainSet All { get; } = new([new(Strain.Ux, 9), new(Strain.P, 4), new(Strain.T, 4)]);

    public int[] Active { get; } = [.. byField.SelectMany(range => Enumerable.Range(range.First, range.Count))];

    public StrainRange this[int field] => byField[Field.SpaceOf(field)];

    /// <summary>Those of u that are strains proper.</summary>
    public StrainRange Tensor => new(Strain.Exx, Math.Min(byField[Field.Displacement].End, Strain.Uz) - Strain.Exx);

    /// <summary>The fewest that the equations need.</summary>
    public static StrainSet For(int dimension, bool axisymmetric, Numerics.Point3 gravity)
    {
        int first = gravity.X != 0 ? Strain.Ux : gravity.Y != 0 ? Strain.Uy : Strain.Exx;
        int last = dimension == 2 ? (axisymmetric ? Strain.Ezz : Strain.Gxy) : gravity.Z != 0 ? Strain.Uz : Strain.Gxz;
        return new([new(first, last - first + 1), new(Strain.P, 1 + dimension), new(Strain.T, 1 + dimension)]);
    }
}
