using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>The loops behind what <see cref="Dense"/> does to vectors, value by value.</summary>
internal static unsafe class DenseKernels
{
    public readonly struct AddScaled(double factor, double* from, double* to, int length) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            double* x = from, y = to;
            nint i = 0, end = length;
            T a = T.Of(factor);
            for (; i + T.Width <= end; i += T.Width)
                T.Store(y + i, T.MultiplyAdd(a, T.Load(x + i), T.Load(y + i)));
            for (; i < end; i++)
                y[i] += factor * x[i];
        }
    }

    public readonly struct Rotate(double cos, double sin, double* x, double* y, int length) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint i = 0, end = length;
            for (; i + T.Width <= end; i += T.Width)
            {
                T a = T.Load(x + i), b = T.Load(y + i);
                T.Store(x + i, T.MultiplyAdd(T.Of(cos), a, sin * b));
                T.Store(y + i, T.MultiplyAdd(T.Of(-sin), a, cos * b));
            }
            for (; i < end; i++)
                (x[i], y[i]) = (cos * x[i] + sin * y[i], cos * y[i] - sin * x[i]);
        }
    }

    public readonly struct AddProducts(double* left, double* right, double* to, int length) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            double* a = left, b = right, sum = to;
            nint i = 0, end = length;
            for (; i + T.Width <= end; i += T.Width)
                T.Store(sum + i, T.MultiplyAdd(T.Load(a + i), T.Load(b + i), T.Load(sum + i)));
            for (; i < end; i++)
                sum[i] += a[i] * b[i];
        }
    }
}
