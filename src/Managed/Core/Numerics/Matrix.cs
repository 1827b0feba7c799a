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
        new(rows, columns, RowMajor.Allocate<double>(rows, columns, out int aligned), aligned);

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

    public override Matrix Slice(int firstRow, int rows) => new(rows, Columns, data, start + firstRow * Columns);

    public override Matrix Reshaped(int rows, int columns) => new(rows, columns, data, StartOf(rows, columns));

    public Matrix Copy() => new(Rows, Columns, Values.ToArray());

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
}
