using System.Runtime.InteropServices;
using System.Text;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Storage;

/// <summary>
/// Reads what a <see cref="StoreWriter"/> wrote. Whatever is wrong with the file is an <see cref="InputException"/>.
/// </summary>
/// <remarks>
/// It uses only PureHDF's overloads that fill a span. The others compile code at run time, which a native build cannot do.
/// Each element type must be listed in the engine's PureHDF.rd.xml.
/// </remarks>
internal sealed class StoreReader : IDisposable
{
    private readonly StoreFormat format;
    private readonly SealedStream stream;
    private readonly NativeFile root;
    private readonly Dictionary<string, Dictionary<string, IH5Object>> groups = [];

    public StoreReader(string path, StoreFormat format)
    {
        (Path, this.format) = (path, format);
        stream = OpenSealed();
        try
        {
            root = Guard(() => H5File.Open(stream, leaveOpen: true));
            string found = Attribute<string>("format");
            Version = Attribute<int>("version");
            if (found != format.Name)
                throw Refusal($"This is not a {format.Noun}; its format is '{found}'.");
            if (Version > format.Version)
            {
                throw Refusal(
                    $"This {format.Noun} has format version {Version}, and this release reads up to {format.Version}.",
                    "Update RomPetsc.");
            }
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public int Version { get; }

    /// <inheritdoc cref="SealedStream.Digest"/>
    public string Digest => stream.Digest();

    public bool Has(string path) => Guard(() => Find(path) is not null);

    /// <summary>"path/0", "path/1" and so on, for as long as they exist.</summary>
    public IEnumerable<string> Numbered(string path) =>
        Enumerable.Range(0, int.MaxValue).Select(index => $"{path}/{index}").TakeWhile(Has);

    public double[] Doubles(string path) => Read<double>(path);

    public int[] Integers(string path) => Read<int>(path);

    public string Text(string path) => Encoding.UTF8.GetString(Read<byte>(path));

    public Point3[] Points(string path) => MemoryMarshal.Cast<double, Point3>(Doubles(path)).ToArray();

    public Matrix Matrix(string path)
    {
        var (rows, columns) = Shape(path);
        return new Matrix((int)rows, columns, Doubles(path));
    }

    public (long Rows, int Columns) Shape(string path) =>
        Guard(() => Dataset(path).Space.Dimensions is [var rows, var columns]
            ? checked(((long)rows, (int)columns))
            : throw new FormatException($"{path} is not a table."));

    /// <summary>Some consecutive rows of a table.</summary>
    public T[] Rows<T>(string path, long first, int count)
        where T : unmanaged
    {
        ulong columns = (ulong)Shape(path).Columns;
        return count == 0 || columns == 0
            ? []
            : Guard(() => Read<T>(
                Dataset(path), (ulong)count * columns, new HyperslabSelection(2, [(ulong)first, 0], [(ulong)count, columns])));
    }

    /// <summary>The rows with these numbers, read a slab at a time.</summary>
    public Matrix Rows(string path, long[] numbers)
    {
        var (total, columns) = Shape(path);
        var picked = new Matrix(numbers.Length, columns);
        int slabRows = Math.Max(1, (1 << 20) / Math.Max(1, columns));
        foreach (var slab in Enumerable.Range(0, numbers.Length).GroupBy(row => numbers[row] / slabRows * slabRows))
        {
            double[] values = Rows<double>(path, slab.Key, (int)Math.Min(slabRows, total - slab.Key));
            foreach (int row in slab)
                values.AsSpan((int)(numbers[row] - slab.Key) * columns, columns).CopyTo(picked[row]);
        }
        return picked;
    }

    /// <summary>
    /// Vectors of nodal values at these nodes, from a table with a row for each node holding [vector·components + component].
    /// </summary>
    public Matrix Nodal(string path, long[] nodes, int components)
    {
        Matrix byNode = Rows(path, nodes);
        var vectors = new Matrix(byNode.Columns / components, nodes.Length * components);
        for (int node = 0; node < nodes.Length; node++)
        {
            for (int vector = 0; vector < vectors.Rows; vector++)
                byNode[node].Slice(vector * components, components).CopyTo(vectors[vector][(node * components)..]);
        }
        return vectors;
    }

    public InputException Refusal(string cause, string? fix = null) => new(new Diagnostic(new Origin(Path), cause, fix));

    /// <summary>Turns whatever goes wrong in making sense of the file into a refusal.</summary>
    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw error.GetBaseException() as InputException
                ?? Refusal($"The {format.Noun} cannot be read: {error.GetBaseException().Message}", "Make it anew.");
        }
    }

    public void Dispose()
    {
        root.Dispose();
        stream.Dispose();
    }

    private static T[] Read<T>(NativeDataset dataset, ulong count, Selection? part = null)
        where T : unmanaged
    {
        var values = new T[count];
        if (count > 0)
            dataset.Read(values.AsSpan(), part);
        return values;
    }

    private T[] Read<T>(string path)
        where T : unmanaged => Guard(() =>
    {
        NativeDataset dataset = Dataset(path);
        return Read<T>(dataset, dataset.Space.Dimensions.Aggregate(1UL, (count, length) => checked(count * length)));
    });

    private T Attribute<T>(string name) => Guard(() =>
    {
        var value = new T[1];
        ((NativeAttribute)root.Attribute(name)).Read(value.AsSpan());
        return value[0];
    });

    private NativeDataset Dataset(string path) => Find(path) as NativeDataset ?? throw new FormatException($"{path} is missing.");

    /// <summary>Each group is listed once: a look-up by path would parse all the groups above it again.</summary>
    private IH5Object? Find(string path)
    {
        int slash = path.LastIndexOf('/');
        string parent = slash < 0 ? "" : path[..slash];
        if (!groups.TryGetValue(parent, out Dictionary<string, IH5Object>? children))
        {
            groups[parent] =
                children = (slash < 0 ? root : Find(parent) as IH5Group)?.Children().ToDictionary(child => child.Name) ?? [];
        }
        return children.GetValueOrDefault(path[(slash + 1)..]);
    }

    private SealedStream OpenSealed()
    {
        if (!File.Exists(Path))
            throw Refusal(Directory.Exists(Path) ? $"This is a folder, not a {format.Noun}." : "There is no such file.");
        FileStream file = Guard(() => new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 0));
        if (file.CanSeek && SealedStream.Open(file, Path) is { } sealedStream)
            return sealedStream;
        using (file)
        {
            Span<byte> start = stackalloc byte[4];
            throw file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length && start.EndsWith("HDF"u8)
                ? Refusal($"This HDF5 file is cut off, or was changed, or is not a {format.Noun}.",
                    "Copy it again, or make it anew.")
                : Refusal($"This is not a {format.Noun}.");
        }
    }
}
