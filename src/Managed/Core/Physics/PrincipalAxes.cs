using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics;

/// <summary>
/// The principal values and axes of a symmetric tensor, from the largest value down. The axes carry no derivatives, which are
/// infinite where two values meet; the values have theirs, and <see cref="Compose"/> accounts for the turning of the axes.
/// </summary>
[SkipLocalsInit]
internal struct PrincipalAxes<T>
    where T : unmanaged, IReal<T>
{
    private const int MostSweeps = 8;

    public T Max, Mid, Min;

    // Component i of axis k is at 3k + i.
    private Components axes;
    private T norm;

    /// <summary>As a fraction of the tensor's norm, a gap between two values that counts as none.</summary>
    private static double LeastGap => Real.RootOfRounding<T>();

    /// <summary>Likewise, a shear that is only rounding.</summary>
    private static double LeastShear => 10 * LeastGap * LeastGap;

    /// <summary>By Jacobi's rotations, of which a tensor in the plane needs one.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Find(in Symmetric<T> tensor)
    {
        Symmetric<T> a = tensor;
        norm = Real.Tiny<T>();
        for (int part = 0; part < 6; part++)
            norm += a[part] * a[part];
        norm = T.Frozen(T.Sqrt(norm));
        T scale = T.Of(1) / norm;
        for (int part = 0; part < 6; part++)
            a[part] = T.Frozen(scale * a[part]);
        for (int entry = 0; entry < 9; entry++)
            axes[entry] = T.Of(entry % 4 == 0 ? 1 : 0);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            if (!(Rotate(ref a, 0, 1, 2) | Rotate(ref a, 1, 2, 0) | Rotate(ref a, 0, 2, 1)))
                break;
        }
        Order(ref a, 0, 1);
        Order(ref a, 1, 2);
        Order(ref a, 0, 1);
        (Max, Mid, Min) = (Between(tensor, 0, 0), Between(tensor, 1, 1), Between(tensor, 2, 2));
    }

    /// <summary>
    /// The tensor with these axes whose principal values are the given functions of this one's. Where two of this one's meet,
    /// the ratio of the two differences is 0/0, and the caller gives its limit.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public readonly void Compose(in Symmetric<T> tensor, ReadOnlySpan<T> values, T limit, out Symmetric<T> result)
    {
        result = default;
        ReadOnlySpan<T> own = [Max, Mid, Min];
        for (int k = 0; k < 3; k++)
        {
            // The shear between two principal axes is zero, but its derivative is not.
            int l = (k + 1) % 3;
            T gap = own[k] - own[l], least = LeastGap * norm;
            T ratio = T.SelectGreater(gap * gap, least * least, (values[k] - values[l]) / gap, limit);
            AddProduct(ref result, 0.5 * values[k], k, k);
            AddProduct(ref result, T.Frozen(ratio) * Between(tensor, k, l), k, l);
        }
    }

    /// <summary>Where a <see cref="Symmetric{T}"/> holds the shear between two axes.</summary>
    private static int Shear(int i, int j) => i + j == 1 ? 3 : i + j == 3 ? 4 : 5;

    /// <summary>Turns the axes p and q about r until no shear is left between them. False if there was none.</summary>
    [MethodImpl(Lanes.Kernel)]
    private bool Rotate(ref Symmetric<T> a, int p, int q, int r)
    {
        T shear = a[Shear(p, q)], difference = a[q] - a[p];
        if (T.AllWithin(shear, LeastShear))
            return false;
        T root = T.Sqrt(Real.Tiny<T>() + difference * difference + 4 * shear * shear);
        T tangent = 2 * shear / T.SelectGreater(difference, default, difference + root, difference - root);
        T cosine = T.Of(1) / T.Sqrt(1 + tangent * tangent), sine = tangent * cosine;
        (a[p], a[q], a[Shear(p, q)]) = (a[p] - tangent * shear, a[q] + tangent * shear, default);
        Turn(ref a[Shear(r, p)], ref a[Shear(r, q)], cosine, sine);
        for (int i = 0; i < 3; i++)
            Turn(ref axes[3 * p + i], ref axes[3 * q + i], cosine, sine);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn(ref T x, ref T y, T cosine, T sine) => (x, y) = (cosine * x - sine * y, sine * x + cosine * y);

    [MethodImpl(Lanes.Kernel)]
    private void Order(ref Symmetric<T> a, int k, int l)
    {
        T first = a[k], second = a[l];
        (a[k], a[l]) = (Real.Max(second, first), Real.Min(second, first));
        for (int i = 0; i < 3; i++)
        {
            T x = axes[3 * k + i], y = axes[3 * l + i];
            (axes[3 * k + i], axes[3 * l + i]) = (T.SelectGreater(second, first, y, x), T.SelectGreater(second, first, x, y));
        }
    }

    /// <summary>n_k·A n_l.</summary>
    [MethodImpl(Lanes.Kernel)]
    private readonly T Between(in Symmetric<T> a, int k, int l)
    {
        T x = axes[3 * l], y = axes[3 * l + 1], z = axes[3 * l + 2];
        return axes[3 * k] * (a.Xx * x + a.Xy * y + a.Xz * z) + axes[3 * k + 1] * (a.Xy * x + a.Yy * y + a.Yz * z)
            + axes[3 * k + 2] * (a.Xz * x + a.Yz * y + a.Zz * z);
    }

    /// <summary>Adds a multiple of n_k n_l + n_l n_k.</summary>
    [MethodImpl(Lanes.Kernel)]
    private readonly void AddProduct(ref Symmetric<T> sum, T factor, int k, int l)
    {
        T x = factor * axes[3 * k], y = factor * axes[3 * k + 1], z = factor * axes[3 * k + 2];
        T u = axes[3 * l], v = axes[3 * l + 1], w = axes[3 * l + 2];
        (sum.Xx, sum.Yy, sum.Zz) = (sum.Xx + 2 * x * u, sum.Yy + 2 * y * v, sum.Zz + 2 * z * w);
        (sum.Xy, sum.Yz, sum.Xz) = (sum.Xy + x * v + y * u, sum.Yz + y * w + z * v, sum.Xz + x * w + z * u);
    }

    [InlineArray(9)]
    private struct Components
    {
        private T first;
    }
}
