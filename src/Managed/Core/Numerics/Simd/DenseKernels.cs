using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// The loops behind <see cref="Dense"/>. Each keeps enough independent sums to hide the latency of a fused multiply-add.
/// </summary>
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

    public readonly struct AddRowCombination(
        double factor, double* weights, int rows, double* matrix, int stride, double* to, int length) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint i = 0, step = stride, w = T.Width;
            double* last = weights + rows;
            T scale = T.Of(factor);
            for (; i + 8 * w <= length; i += 8 * w)
            {
                T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
                for (double* weight = weights, row = matrix + i; weight < last; weight++, row += step)
                {
                    T a = T.Of(*weight);
                    s0 = T.MultiplyAdd(a, T.Load(row), s0);
                    s1 = T.MultiplyAdd(a, T.Load(row + w), s1);
                    s2 = T.MultiplyAdd(a, T.Load(row + 2 * w), s2);
                    s3 = T.MultiplyAdd(a, T.Load(row + 3 * w), s3);
                    s4 = T.MultiplyAdd(a, T.Load(row + 4 * w), s4);
                    s5 = T.MultiplyAdd(a, T.Load(row + 5 * w), s5);
                    s6 = T.MultiplyAdd(a, T.Load(row + 6 * w), s6);
                    s7 = T.MultiplyAdd(a, T.Load(row + 7 * w), s7);
                }
                AddPair(to + i, scale, s0, s1);
                AddPair(to + i + 2 * w, scale, s2, s3);
                AddPair(to + i + 4 * w, scale, s4, s5);
                AddPair(to + i + 6 * w, scale, s6, s7);
            }
            for (; i + 4 * w <= length; i += 4 * w)
            {
                T s0 = default, s1 = default, s2 = default, s3 = default;
                for (double* weight = weights, row = matrix + i; weight < last; weight++, row += step)
                {
                    T a = T.Of(*weight);
                    s0 = T.MultiplyAdd(a, T.Load(row), s0);
                    s1 = T.MultiplyAdd(a, T.Load(row + w), s1);
                    s2 = T.MultiplyAdd(a, T.Load(row + 2 * w), s2);
                    s3 = T.MultiplyAdd(a, T.Load(row + 3 * w), s3);
                }
                AddPair(to + i, scale, s0, s1);
                AddPair(to + i + 2 * w, scale, s2, s3);
            }

            // What is left is too narrow for independent sums, so four rows are summed apart.
            for (; i + w <= length; i += w)
            {
                T s0 = default, s1 = default, s2 = default, s3 = default;
                double* weight = weights, row = matrix + i;
                for (; weight + 4 <= last; weight += 4, row += 4 * step)
                {
                    s0 = T.MultiplyAdd(T.Of(weight[0]), T.Load(row), s0);
                    s1 = T.MultiplyAdd(T.Of(weight[1]), T.Load(row + step), s1);
                    s2 = T.MultiplyAdd(T.Of(weight[2]), T.Load(row + 2 * step), s2);
                    s3 = T.MultiplyAdd(T.Of(weight[3]), T.Load(row + 3 * step), s3);
                }
                for (; weight < last; weight++, row += step)
                    s0 = T.MultiplyAdd(T.Of(*weight), T.Load(row), s0);
                T.Store(to + i, T.MultiplyAdd(scale, s0 + s1 + (s2 + s3), T.Load(to + i)));
            }
            for (; i < length; i++)
            {
                double sum = 0;
                for (double* weight = weights, row = matrix + i; weight < last; weight++, row += step)
                    sum += *weight * *row;
                to[i] += factor * sum;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddPair<T>(double* to, T scale, T first, T second)
            where T : unmanaged, IPack<T>
        {
            T.Store(to, T.MultiplyAdd(scale, first, T.Load(to)));
            T.Store(to + T.Width, T.MultiplyAdd(scale, second, T.Load(to + T.Width)));
        }
    }

    public readonly struct AddRowDots(
        double* matrix, int rows, int stride, double* vector, int length, double* to, int toStride) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint row = 0, w = T.Width, pairs = length / (2 * w) * (2 * w), whole = length / w * w;
            double* x = vector;
            for (; row + 4 <= rows; row += 4)
            {
                double* a = matrix + row * stride, b = a + stride, c = b + stride, d = c + stride;
                T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
                for (nint i = 0; i < pairs; i += 2 * w)
                {
                    T x0 = T.Load(x + i), x1 = T.Load(x + i + w);
                    a0 = T.MultiplyAdd(x0, T.Load(a + i), a0);
                    a1 = T.MultiplyAdd(x1, T.Load(a + i + w), a1);
                    b0 = T.MultiplyAdd(x0, T.Load(b + i), b0);
                    b1 = T.MultiplyAdd(x1, T.Load(b + i + w), b1);
                    c0 = T.MultiplyAdd(x0, T.Load(c + i), c0);
                    c1 = T.MultiplyAdd(x1, T.Load(c + i + w), c1);
                    d0 = T.MultiplyAdd(x0, T.Load(d + i), d0);
                    d1 = T.MultiplyAdd(x1, T.Load(d + i + w), d1);
                }
                if (pairs < whole)
                {
                    T x0 = T.Load(x + pairs);
                    (a0, b0) = (T.MultiplyAdd(x0, T.Load(a + pairs), a0), T.MultiplyAdd(x0, T.Load(b + pairs), b0));
                    (c0, d0) = (T.MultiplyAdd(x0, T.Load(c + pairs), c0), T.MultiplyAdd(x0, T.Load(d + pairs), d0));
                }
                double sumA = T.Sum(a0 + a1), sumB = T.Sum(b0 + b1), sumC = T.Sum(c0 + c1), sumD = T.Sum(d0 + d1);
                for (nint i = whole; i < length; i++)
                    (sumA, sumB, sumC, sumD) = (sumA + a[i] * x[i], sumB + b[i] * x[i], sumC + c[i] * x[i], sumD + d[i] * x[i]);
                to[row * toStride] += sumA;
                to[(row + 1) * toStride] += sumB;
                to[(row + 2) * toStride] += sumC;
                to[(row + 3) * toStride] += sumD;
            }
            for (; row < rows; row++)
            {
                double* a = matrix + row * stride;
                T a0 = default, a1 = default;
                for (nint i = 0; i < pairs; i += 2 * w)
                {
                    a0 = T.MultiplyAdd(T.Load(x + i), T.Load(a + i), a0);
                    a1 = T.MultiplyAdd(T.Load(x + i + w), T.Load(a + i + w), a1);
                }
                if (pairs < whole)
                    a0 = T.MultiplyAdd(T.Load(x + pairs), T.Load(a + pairs), a0);
                double sum = T.Sum(a0 + a1);
                for (nint i = whole; i < length; i++)
                    sum += a[i] * x[i];
                to[row * toStride] += sum;
            }
        }
    }

    /// <summary>Three rows against four at a time: twelve sums, which with the operands fill sixteen registers.</summary>
    public readonly struct AddRowProducts(
        double* left, int leftRows, double* right, int rightRows, int stride, int length, double* to, int toStride) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            int whole = length / T.Width * T.Width, blockedLeft = leftRows / 3 * 3, blockedRight = rightRows / 4 * 4;
            for (nint i = 0; i < blockedLeft; i += 3)
            {
                for (nint j = 0; j < blockedRight; j += 4)
                    Block<T>(left + i * stride, right + j * stride, stride, whole, to + i * toStride + j, toStride);
            }
            for (nint i = 0; i < blockedLeft && whole < length; i++)
            {
                new AddRowDots(
                    right + whole, blockedRight, stride, left + i * stride + whole, length - whole, to + i * toStride, 1)
                    .Run<T>();
            }
            for (nint j = blockedRight; j < rightRows; j++)
                new AddRowDots(left, blockedLeft, stride, right + j * stride, length, to + j, toStride).Run<T>();
            for (nint i = blockedLeft; i < leftRows; i++)
                new AddRowDots(right, rightRows, stride, left + i * stride, length, to + i * toStride, 1).Run<T>();
        }

        [MethodImpl(Lanes.Kernel)]
        private static void Block<T>(double* a, double* b, nint stride, nint length, double* to, nint toStride)
            where T : unmanaged, IPack<T>
        {
            T s00 = default, s01 = default, s02 = default, s03 = default, s10 = default, s11 = default;
            T s12 = default, s13 = default, s20 = default, s21 = default, s22 = default, s23 = default;
            nint thrice = 3 * stride;
            for (double* end = a + length; a < end; a += T.Width, b += T.Width)
            {
                T a0 = T.Load(a), a1 = T.Load(a + stride), a2 = T.Load(a + 2 * stride), x = T.Load(b);
                s00 = T.MultiplyAdd(a0, x, s00);
                s10 = T.MultiplyAdd(a1, x, s10);
                s20 = T.MultiplyAdd(a2, x, s20);
                x = T.Load(b + stride);
                s01 = T.MultiplyAdd(a0, x, s01);
                s11 = T.MultiplyAdd(a1, x, s11);
                s21 = T.MultiplyAdd(a2, x, s21);
                x = T.Load(b + 2 * stride);
                s02 = T.MultiplyAdd(a0, x, s02);
                s12 = T.MultiplyAdd(a1, x, s12);
                s22 = T.MultiplyAdd(a2, x, s22);
                x = T.Load(b + thrice);
                s03 = T.MultiplyAdd(a0, x, s03);
                s13 = T.MultiplyAdd(a1, x, s13);
                s23 = T.MultiplyAdd(a2, x, s23);
            }
            AddSums(to, s00, s01, s02, s03);
            AddSums(to + toStride, s10, s11, s12, s13);
            AddSums(to + 2 * toStride, s20, s21, s22, s23);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddSums<T>(double* to, T a, T b, T c, T d)
            where T : unmanaged, IPack<T>
        {
            to[0] += T.Sum(a);
            to[1] += T.Sum(b);
            to[2] += T.Sum(c);
            to[3] += T.Sum(d);
        }
    }
}
