namespace RomPetsc.Physics;

/// <summary>
/// The quantities of the fields that a point sees. The law answers each with the flux that does work on it, so the
/// residual is ∫ Σ flux·(the test function's channel). Shear strains are engineering strains. The order keeps the
/// channels that any geometry needs side by side.
/// </summary>
internal static class Channel
{
    public const int Ux = 0, Uy = 1, Exx = 2, Eyy = 3, Gxy = 4, Ezz = 5, Gyz = 6, Gxz = 7, Uz = 8;
    public const int P = 9, GradP = 10;
    public const int T = 13, GradT = 14;
    public const int Count = 17;

    /// <summary>The strain channels in the order of a tensor's components: xx, yy, zz, xy, yz, xz.</summary>
    public static ReadOnlySpan<int> Strains => [Exx, Eyy, Ezz, Gxy, Gyz, Gxz];

    public static int FieldOf(int channel) => channel < P ? Field.Displacement : channel < T ? Field.Pressure : Field.Temperature;

    /// <summary>No law depends on where a point has moved to; those channels only carry the weight.</summary>
    public static bool IsDisplacement(int channel) => channel is Ux or Uy or Uz;
}

internal readonly record struct ChannelRange(int First, int Count)
{
    public int End => First + Count;

    public bool Contains(int channel) => channel >= First && channel < End;
}

/// <summary>The channels of each field that are in use. The others are zero.</summary>
internal sealed class ChannelSet(ChannelRange[] byField)
{
    public static ChannelSet All { get; } = new([new(Channel.Ux, 9), new(Channel.P, 4), new(Channel.T, 4)]);

    public int[] Active { get; } = [.. byField.SelectMany(range => Enumerable.Range(range.First, range.Count))];

    public ChannelRange this[int field] => byField[Field.SpaceOf(field)];

    /// <summary>The fewest that the equations need.</summary>
    public static ChannelSet For(int dimension, bool axisymmetric, Numerics.Point3 gravity)
    {
        int first = gravity.X != 0 ? Channel.Ux : gravity.Y != 0 ? Channel.Uy : Channel.Exx;
        int last = dimension == 2 ? (axisymmetric ? Channel.Ezz : Channel.Gxy) : gravity.Z != 0 ? Channel.Uz : Channel.Gxz;
        return new([new(first, last - first + 1), new(Channel.P, 1 + dimension), new(Channel.T, 1 + dimension)]);
    }
}
