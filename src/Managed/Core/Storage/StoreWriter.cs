using System.Runtime.InteropServices;
using System.Text;
using PureHDF;
using PureHDF.Selections;
using RomPetsc.Numerics;

namespace RomPetsc.Storage;

/// <summary>Collects the datasets of a sealed HDF5 file, by paths such as "equations/weights", and then writes it.</summary>
internal sealed class StoreWriter(StoreFormat format)
{
    private const int SlabBytes = 1 << 22;

    private readonly H5File root = new() { Attributes = { ["format"] = format.Name, ["version"] = format.Version } };
    private readonly List<(H5Dataset<byte[]> Dataset, Stream Source)> copies = [];
    private readonly List<(H5Dataset<double[]> Dataset, SharedTable Table)> shared = [];

    public IEnumerable<SharedTable> SharedTables => shared.Select(each => each.Table);

    public void Add(string path, double[] values) => Put(path, values);

    public void Add(string path, int[] values) => Put(path, values);

    public void Add(string path, long[] values) => Put(path, values);

    /// <summary>As UTF-8 bytes.</summary>
    public void Add(string path, string text) => Put(path, Encoding.UTF8.GetBytes(text));

    public void Add(string path, Matrix matrix) =>
        Put(path, new H5Dataset<double[]>(matrix.Values.ToArray(), fileDims: [(ulong)matrix.Rows, (ulong)matrix.Columns]));

    public void Add(string path, Point3[] points) =>
        Add(path, new Matrix(points.Length, 3, MemoryMarshal.Cast<Point3, double>(points).ToArray()));

    /// <summary>A column of bytes, which are copied while the file is written.</summary>
    public void Add(string path, Stream source)
    {
        copies.Add((new(fileDims: [(ulong)source.Length, 1]), source));
        Put(path, copies[^1].Dataset);
    }

    public void Add(string path, SharedTable table)
    {
        var dataset = new H5Dataset<double[]>(fileDims: [(ulong)table.Rows, (ulong)table.Columns]);
        Put(path, dataset);
        if (table.Rows * table.Columns > 0)
            shared.Add((dataset, table));
    }

    /// <summary>A whole file that has no <see cref="SharedTables"/>. The stream must be readable too.</summary>
    public void WriteTo(Stream stream)
    {
        long length = WriteOutline(stream).Length;
        stream.Write(SealedStream.Seal(length, [.. SealedStream.Checksums(stream, 0, length)]));
    }

    /// <summary>
    /// All but the seal and the <see cref="SharedTables"/>, for which it leaves room. Gives the byte where each starts.
    /// </summary>
    public (long Length, long[] Starts) WriteOutline(Stream stream)
    {
        List<long> starts = [];
        using (H5NativeWriter writer = root.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false)))
        {
            foreach (var (dataset, source) in copies)
                Copy(writer, dataset, source);

            // PureHDF does not tell where a dataset lies, but stops at its end once it has written the last entry.
            foreach (var (dataset, (rows, columns, _, _)) in shared)
            {
                var lastEntry = new HyperslabSelection(2, [(ulong)rows - 1, (ulong)columns - 1], [1, 1]);
                writer.Write(dataset, [0], fileSelection: lastEntry);
                starts.Add(stream.Position - rows * columns * sizeof(double));
            }
        }
        return (stream.Length, [.. starts]);
    }

    private static void Copy(H5NativeWriter writer, H5Dataset<byte[]> dataset, Stream source)
    {
        for (source.Position = 0; source.Position < source.Length;)
        {
            byte[] slab = new byte[Math.Min(SlabBytes, source.Length - source.Position)];
            var place = new HyperslabSelection(2, [(ulong)source.Position, 0], [(ulong)slab.Length, 1]);
            source.ReadExactly(slab);
            writer.Write(dataset, slab, fileSelection: place);
        }
    }

    private void Put(string path, object dataset)
    {
        string[] names = path.Split('/');
        H5Group group = root;
        foreach (string name in names[..^1])
            group = (H5Group)(group.TryGetValue(name, out object? child) ? child : group[name] = new H5Group());
        group[names[^1]] = dataset;
    }
}
