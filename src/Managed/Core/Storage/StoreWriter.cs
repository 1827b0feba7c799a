using System.Runtime.InteropServices;
using System.Text;
using PureHDF;
using PureHDF.Selections;
using RomPetsc.Numerics;

namespace RomPetsc.Storage;

/// <summary>Collects the datasets of a sealed HDF5 file, by paths such as "equations/weights", and then writes it.</summary>
internal sealed class StoreWriter(StoreFormat format)
{
    private readonly H5File root = new() { Attributes = { ["format"] = format.Name, ["version"] = format.Version } };
    private readonly List<Action<H5NativeWriter?>> streamed = [];

    public void Add(string path, double[] values) => Put(path, values);

    public void Add(string path, int[] values) => Put(path, values);

    public void Add(string path, long[] values) => Put(path, values);

    /// <summary>As UTF-8 bytes.</summary>
    public void Add(string path, string text) => Put(path, Encoding.UTF8.GetBytes(text));

    public void Add(string path, Matrix matrix) =>
        Put(path, new H5Dataset<double[]>(matrix.Values.ToArray(), fileDims: [(ulong)matrix.Rows, (ulong)matrix.Columns]));

    public void Add(string path, Point3[] points) =>
        Add(path, new Matrix(points.Length, 3, MemoryMarshal.Cast<Point3, double>(points).ToArray()));

    /// <summary>
    /// A table too large to hold. Its slabs, each of whole rows, are asked for in order while the file is written.
    /// </summary>
    public void AddSlabs<T>(string path, long rows, int columns, IEnumerable<T[]> slabs)
        where T : unmanaged
    {
        var dataset = new H5Dataset<T[]>(fileDims: [(ulong)rows, (ulong)columns]);
        Put(path, dataset);
        streamed.Add(writer =>
        {
            ulong done = 0;
            foreach (T[] slab in slabs.Where(slab => slab.Length > 0))
            {
                ulong count = (ulong)(slab.Length / columns);
                writer?.Write(dataset, slab, fileSelection: new HyperslabSelection(2, [done, 0], [count, (ulong)columns]));
                done += count;
            }
        });
    }

    /// <summary>The stream must be readable too.</summary>
    public void WriteTo(Stream stream)
    {
        using (H5NativeWriter writer = root.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false)))
            streamed.ForEach(write => write(writer));
        SealedStream.Seal(stream);
    }

    /// <summary>For the ranks that do not write: runs through the slabs, which the writing rank gathers from them.</summary>
    public void SupplySlabs() => streamed.ForEach(write => write(null));

    private void Put(string path, object dataset)
    {
        string[] names = path.Split('/');
        H5Group group = root;
        foreach (string name in names[..^1])
            group = (H5Group)(group.TryGetValue(name, out object? child) ? child : group[name] = new H5Group());
        group[names[^1]] = dataset;
    }
}
