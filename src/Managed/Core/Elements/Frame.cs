using RomPetsc.Numerics;

namespace RomPetsc.Elements;

/// <summary>Three vectors: the columns ∂x/∂ξ_r of a Jacobian, or the rows ∇ξ_r of its inverse.</summary>
internal readonly record struct Frame(Point3 First, Point3 Second, Point3 Third)
{
    public double Determinant => First.Dot(Second.Cross(Third));

    public Point3 this[int index] => index == 0 ? First : index == 1 ? Second : Third;

    /// <summary>The vectors w_i, in the span of one to three independent vectors v_j, for which w_i·v_j = δ_ij.</summary>
    public static Frame DualOf(ReadOnlySpan<Point3> vectors) => vectors.Length switch
    {
        1 => new(1 / vectors[0].Dot(vectors[0]) * vectors[0], default, default),
        2 => new Frame(vectors[0], vectors[1], vectors[0].Cross(vectors[1])).Dual(),
        _ => new Frame(vectors[0], vectors[1], vectors[2]).Dual(),
    };

    public Frame Dual()
    {
        double scale = 1 / Determinant;
        return new(scale * Second.Cross(Third), scale * Third.Cross(First), scale * First.Cross(Second));
    }

    public Point3 Combine(Point3 factors) => factors.X * First + factors.Y * Second + factors.Z * Third;
}
