using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>A dense matrix. Sets of vectors are held one to a row.</summary>
internal sealed class Matrix(int rows, int columns, double[] values, int offset = 0)
    : RowMajor<double>(rows, columns, values, offset)
{
    public Matrix(int rows, int columns)
        : this(rows, columns, new double[checked(rows * columns)])
    {
    }

    /// <summary>A long-lived matrix that starts on a cache line, so that no SIMD load straddles two.</summary>
    public static Matrix Aligned(int rows, int columns) =>
        new(rows, columns, Allocate<double>(rows, columns, out int aligned), aligned);

    /// <summary>Likewise for every row, which therefore ends in up to seven spare columns.</summary>
    public static Matrix Padded(int rows, int columns) => Aligned(rows, Lanes.RoundUp(columns));

    public static Matrix Identity(int size)
    {
        var identity = new Matrix(size, size);
        for (int i = 0; i < size; i++)
            identity[i, i] = 1;
        return identity;
    }

    /// <summary>Rows that are shorter than <paramref name="columns"/> end in zeros.</summary>
    public static Matrix FromRows(int columns, IReadOnlyList<double[]> rows)
    {
        var matrix = new Matrix(rows.Count, columns);
        for (int i = 0; i < rows.Count; i++)
            rows[i].CopyTo(matrix[i]);
        return matrix;
    }

    /// <summary>One below the other. Narrower ones are filled out with zeros.</summary>
    public static Matrix Stack(int columns, params IReadOnlyList<Matrix> parts)
    {
        var stack = new Matrix(parts.Sum(part => part.Rows), columns);
        int row = 0;
        foreach (Matrix part in parts)
        {
            for (int i = 0; i < part.Rows; i++)
                part[i].CopyTo(stack[row++]);
        }
        return stack;
    }

    /// <summary>One beside the other.</summary>
    public static Matrix SideBySide(params IReadOnlyList<Matrix> parts)
    {
        var joined = new Matrix(parts[0].Rows, parts.Sum(part => part.Columns));
        for (int i = 0; i < joined.Rows; i++)
        {
            for (int part = 0, first = 0; part < parts.Count; first += parts[part++].Columns)
                parts[part][i].CopyTo(joined[i][first..]);
        }
        return joined;
    }

    /// <summary>A view of some rows.</summary>
    public Matrix Slice(int firstRow, int rows) => new(rows, Columns, data, start + firstRow * Columns);

    /// <summary>A view of the first values in another shape.</summary>
    public Matrix Reshaped(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)rows * columns, Values.Length);
        return new(rows, columns, data, start);
    }

    public Matrix Copy() => new(Rows, Columns, Values.ToArray());

    /// <summary>An aligned copy in single precision.</summary>
    public RowMajor<float> Rounded()
    {
        var rounded = new RowMajor<float>(Rows, Columns, Allocate<float>(Rows, Columns, out int aligned), aligned);
        TensorPrimitives.ConvertTruncating<double, float>(Values, rounded.Values);
        return rounded;
    }

    public Matrix Scaled(double factor)
    {
        Matrix scaled = Copy();
        Dense.Scale(factor, scaled.Values);
        return scaled;
    }

    public Matrix CopyOfColumns(int first, int count)
    {
        var part = new Matrix(Rows, count);
        for (int i = 0; i < Rows; i++)
            this[i].Slice(first, count).CopyTo(part[i]);
        return part;
    }

    public Matrix Transposed()
    {
        var transposed = new Matrix(Columns, Rows);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Columns; j++)
                transposed[j, i] = this[i, j];
        }
        return transposed;
    }

    /// <summary>This matrix times another.</summary>
    public Matrix Times(Matrix other)
    {
        var product = new Matrix(Rows, other.Columns);
        Dense.AddProduct(1, this, other, product);
        return product;
    }

    /// <summary>Each row's dot product with each of the other's: this matrix times the other's transpose.</summary>
    public Matrix Dots(Matrix other)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other.Columns, Columns);
        var dots = new Matrix(Rows, other.Rows);
        Dense.AddRowProducts(Values, Rows, other.Values, other.Rows, Columns, dots.Values, other.Rows);
        return dots;
    }

    private static unsafe TValue[] Allocate<TValue>(int rows, int columns, out int aligned)
        where TValue : unmanaged
    {
        int line = Lanes.Tile * sizeof(double) / sizeof(TValue);
        TValue[] room = GC.AllocateArray<TValue>(checked(rows * columns + line), pinned: true);
        aligned = (line - (int)((nuint)Unsafe.AsPointer(ref room[0]) / (nuint)sizeof(TValue) % (nuint)line)) % line;
        return room;
    }
}
