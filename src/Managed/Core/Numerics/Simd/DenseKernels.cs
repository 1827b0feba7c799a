using System.Numerics;
using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>The loops behind what <see cref="Dense"/> does to vectors, value by value.</summary>
internal static unsafe class DenseKernels
{
    public readonly struct AddScaled<TValue>(double factor, TValue* from, TValue* to, int length) : IKernel
        where TValue : unmanaged, INumber<TValue>
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            TValue* x = from, y = to;
            nint i = 0, end = length;
            T a = T.Of(factor);
            for (; i + T.Width <= end; i += T.Width)
                T.Store(y + i, T.MultiplyAdd(a, T.Load(x + i), T.Load(y + i)));
            for (; i < end; i++)
                y[i] += TValue.CreateTruncating(factor) * x[i];
        }
    }

    public readonly struct Dot(double* left, double* right, int length, double* dot) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            double* a = left, b = right;
            nint i = 0, end = length, w = T.Width;
            T even = default, odd = default;
            for (; i + 2 * w <= end; i += 2 * w)
            {
                even = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), even);
                odd = T.MultiplyAdd(T.Load(a + i + w), T.Load(b + i + w), odd);
            }
            if (i + w <= end)
                (even, i) = (T.MultiplyAdd(T.Load(a + i), T.Load(b + i), even), i + w);
            if (i < end && i > 0)
                (odd, i) = (T.MultiplyAdd(Lanes<double>.Last<T>(end - i) * T.Load(a + end - w), T.Load(b + end - w), odd), end);
            double sum = T.Sum(even + odd);
            for (; i < end; i++)
                sum += a[i] * b[i];
            *dot = sum;
        }
    }

    public readonly struct Rotate<TValue>(double cos, double sin, TValue* x, TValue* y, int length) : IKernel
        where TValue : unmanaged, INumber<TValue>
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
            TValue c = TValue.CreateTruncating(cos), s = TValue.CreateTruncating(sin);
            for (; i < end; i++)
                (x[i], y[i]) = (c * x[i] + s * y[i], c * y[i] - s * x[i]);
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

    public readonly struct AddProductsWithRows<TValue>(
        TValue* left, int length, TValue* rows, int stride, TValue* sums, int sumStride, int count) : IKernel
        where TValue : unmanaged
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            TValue* a = left, from = rows, to = sums;
            nint end = length;
            for (int row = 0; row < count; row++, from += stride, to += sumStride)
            {
                for (nint at = 0; at < end; at += T.Width)
                    T.Store(to + at, T.MultiplyAdd(T.Load(a + at), T.Load(from + at), T.Load(to + at)));
            }
        }
    }
}
