using PureHDF;
using PureHDF.VOL.Native;
using RomPetsc.Input;

namespace RomPetsc.Meshes.Med;

/// <summary>
/// The groups, attributes and arrays of a MED file. A fault gives an <see cref="InvalidDataException"/>, or one of PureHDF's.
/// </summary>
/// <remarks>It uses only the overloads and the element types that the engine's PureHDF.rd.xml provides for.</remarks>
internal sealed class Hdf5File : IDisposable
{
    // Arrays do not overlap, so they cannot add up to more than the file.
    private long unread;

    public Hdf5File(ArraySegment<byte> bytes)
    {
        if (!bytes.AsSpan().StartsWith(Hdf5Check.Signature))
            throw new InvalidDataException("it is not an HDF5 file");
        Hdf5Check.Require(bytes);
        (Root, unread) = (H5File.Open(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count)), bytes.Count);
    }

    public NativeFile Root { get; }

    /// <summary>Null if the parent is, or has no such child.</summary>
    public static IH5Group? Find(IH5Group? parent, string name) => Child(parent, name) as IH5Group;

    public static IH5Group Group(IH5Group parent, string name) => Find(parent, name) ?? throw Missing(parent, name);

    public static IH5Group[] Groups(IH5Group? parent) => [.. parent?.Children().OfType<IH5Group>() ?? []];

    public static bool Has(IH5Group parent, string name) => Child(parent, name) is not null;

    public static long Integer(IH5Object owner, string name, long? absent = null) => Attribute(owner, name) switch
    {
        null => absent ?? throw Missing(owner, name),
        { Type: { Class: H5DataTypeClass.FixedPoint, Size: 4 } } found => Value<int>(found),
        { Type: { Class: H5DataTypeClass.FixedPoint, Size: 8 } } found => Value<long>(found),
        _ => throw Fault(owner, name, "is not an integer"),
    };

    /// <summary>Empty if it is absent.</summary>
    public static string Text(IH5Object owner, string name) =>
        Attribute(owner, name) is { Type.Class: H5DataTypeClass.String } found ? Value<string>(found) : "";

    /// <summary>The number of rows that an array is said to have.</summary>
    public static int Rows(IH5Group parent, string name) =>
        Integer(Dataset(parent, name), "NBR") is >= 0 and <= MeshLimits.Elements and var rows
            ? (int)rows
            : throw Fault(parent, name, $"claims more than {MeshLimits.Elements} rows");

    public static InvalidDataException Fault(IH5Object parent, string name, string fault) =>
        new($"{TextFile.Excerpt(parent.Name.TrimEnd('/'))}/{TextFile.Excerpt(name)} {fault}");

    /// <summary>The array must have just so many, all within these bounds.</summary>
    public int[] Integers(IH5Group parent, string name, long count, int least = int.MinValue, int most = int.MaxValue) =>
        Array.ConvertAll(
            Numbers(parent, name, count),
            number => number >= least && number <= most && double.IsInteger(number)
                ? (int)number
                : throw Fault(parent, name, FormattableString.Invariant($"has {number}, which is not from {least} to {most}")));

    /// <summary>The array must have just so many.</summary>
    public double[] Numbers(IH5Group parent, string name, long count)
    {
        NativeDataset dataset = Dataset(parent, name);
        if (Count(parent, dataset) is var found && found != count)
            throw Fault(parent, name, $"has {found} numbers, not {count}");
        return (dataset.Type.Class, dataset.Type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => Values<double>(dataset, count),
            (H5DataTypeClass.FloatingPoint, 4) => Array.ConvertAll(Values<float>(dataset, count), number => (double)number),
            (H5DataTypeClass.FixedPoint, 8) => Array.ConvertAll(Values<long>(dataset, count), number => (double)number),
            (H5DataTypeClass.FixedPoint, 4) => Array.ConvertAll(Values<int>(dataset, count), number => (double)number),
            _ => throw Fault(parent, name, "does not hold numbers of 4 or 8 bytes"),
        };
    }

    /// <summary>Names of one width, filled up with spaces or zeros.</summary>
    public IEnumerable<string> Names(IH5Group parent, string name, int width)
    {
        NativeDataset dataset = Dataset(parent, name);
        return Values<byte>(dataset, Count(parent, dataset) * dataset.Type.Size).Chunk(width)
            .Select(row => MeshFile.DecodeName([.. row.TakeWhile(code => code != 0)]).Trim());
    }

    public void Dispose() => Root.Dispose();

    /// <summary>PureHDF would take a name with a slash for a path.</summary>
    private static IH5Object? Child(IH5Group? parent, string name) =>
        !name.Contains('/') && parent?.LinkExists(name) == true ? parent.Get(name) : null;

    private static NativeDataset Dataset(IH5Group parent, string name) =>
        Child(parent, name) as NativeDataset ?? throw Missing(parent, name);

    private static NativeAttribute? Attribute(IH5Object owner, string name) =>
        owner.AttributeExists(name) ? (NativeAttribute)owner.Attribute(name) : null;

    private static InvalidDataException Missing(IH5Object parent, string name) => Fault(parent, name, "is missing");

    private static T Value<T>(NativeAttribute attribute)
    {
        var value = new T[1];
        attribute.Read(value.AsSpan());
        return value[0];
    }

    private static T[] Values<T>(NativeDataset dataset, long count)
        where T : unmanaged
    {
        var values = new T[count];
        if (count > 0)
            dataset.Read(values.AsSpan());
        return values;
    }

    /// <summary>The MED library never writes chunks, and only they could unpack to more than the file holds.</summary>
    private long Count(IH5Group parent, NativeDataset dataset)
    {
        if (dataset.Layout.Class == H5DataLayoutClass.Chunked)
            throw Fault(parent, dataset.Name, "is compressed or in chunks, which 'h5repack -l CONTI OLD NEW' undoes");
        double count = dataset.Space.Dimensions.Aggregate(1.0, (product, length) => product * length);
        if (dataset.Type.Size <= 0 || count * dataset.Type.Size > unread)
            throw Fault(parent, dataset.Name, "claims to be larger than the file");
        unread -= (long)count * dataset.Type.Size;
        return (long)count;
    }
}
