using RomPetsc.Interop;

namespace RomPetsc.Tests.Interop;

/// <summary>Small vectors and matrices on one rank.</summary>
internal static class Algebra
{
    public static Vec Vector(params double[] values)
    {
        var vector = Vec.Create(Communicator.Self, values.Length);
        using var entries = vector.Write();
        values.CopyTo(entries.Values);
        return vector;
    }

    public static double[] Values(Vec vector)
    {
        using var entries = vector.Read();
        return entries.Values.ToArray();
    }

    public static long[] Indices(int count) => [.. Enumerable.Range(0, count).Select(i => (long)i)];

    /// <summary>A sparse matrix with every entry stored.</summary>
    public static Mat Matrix(int rows, double[] rowMajor, int rowBlock = 1, int columnBlock = 1, bool blockStorage = false)
    {
        int columns = rowMajor.Length / rows, blockRows = rows / rowBlock, blockColumns = columns / columnBlock;
        var matrix = Mat.CreateSparse(Communicator.Self, rows, columns, rowBlock, columnBlock,
            Enumerable.Repeat(blockColumns, blockRows).ToArray(), new int[blockRows], blockStorage);
        matrix.Add(Indices(blockRows), Indices(blockColumns), rowMajor);
        matrix.Assemble();
        return matrix;
    }

    public static double[] Product(Mat matrix, int rows, params double[] x)
    {
        using Vec input = Vector(x), output = Vector(new double[rows]);
        matrix.Multiply(input, output);
        return Values(output);
    }

    public static void AssertClose(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-10);
}
