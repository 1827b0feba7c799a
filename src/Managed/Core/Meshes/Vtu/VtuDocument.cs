using System.Globalization;
using System.Text;
using System.Xml;
using RomPetsc.Input;

namespace RomPetsc.Meshes.Vtu;

/// <summary>A <c>DataArray</c> element, not yet decoded.</summary>
/// <param name="Section">The element around it, such as CellData.</param>
/// <param name="Name">Empty if it has none.</param>
/// <param name="Line">Where it starts.</param>
/// <param name="Type">Of its numbers, such as Float64.</param>
/// <param name="Components">Numbers for each point or cell.</param>
/// <param name="Format">Ascii, binary or appended.</param>
/// <param name="Offset">Into the appended data.</param>
internal sealed record DataArray(string Section, string Name, int Line, string Type, int Components, string Format, int Offset)
{
    /// <summary>The runs of text inside the element, if the array is wanted.</summary>
    public List<string> Text { get; } = [];
}

internal sealed record VtuPiece(int Line, int Points, int Cells, List<DataArray> Arrays);

/// <summary>The XML of a VTU file: its pieces with their arrays, and how those are encoded.</summary>
internal sealed class VtuDocument
{
    public const string SaveAgain = "Copy it again, or save it again.";

    private readonly MeshFile file;
    private readonly SortedSet<int> offsets = [];
    private ArraySegment<byte> appended;

    /// <param name="file">It is read to its end.</param>
    /// <param name="wanted">The names of the point and cell data whose text is kept.</param>
    public VtuDocument(MeshFile file, IReadOnlyList<string> wanted)
    {
        this.file = file;
        ArraySegment<byte> bytes = file.ReadAll();
        Length = bytes.Count > 0 ? bytes.Count : throw file.Refusal("The file is empty.", SaveAgain);

        // Raw appended data are not XML, so the parser gets only what comes before them.
        int tag = bytes.AsSpan().IndexOf("<AppendedData"u8);
        int end = tag >= 0 && bytes.AsSpan(tag).IndexOf((byte)'>') is >= 0 and int last ? tag + last + 1 : bytes.Count;
        appended = bytes[end..];
        using TextReader text = TextFile.Open(new MemoryStream(bytes.Array!, 0, end), file.Name);
        try
        {
            // With its DTD ignored, a file can name no outside entity and expand none of its own.
            using var xml = XmlReader.Create(text, new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
            Parse(xml, wanted);
        }
        catch (XmlException error)
        {
            throw file.Refusal(
                $"The file is not well-formed XML: {TextFile.Excerpt(error.Message)}", SaveAgain, error.LineNumber);
        }
    }

    /// <summary>Of the file, in bytes.</summary>
    public int Length { get; }

    public Version Version { get; private set; } = new(0, 1);

    public bool IsBigEndian { get; private set; }

    /// <summary>Of each size that comes before binary data.</summary>
    public int HeaderBytes { get; private set; }

    /// <summary>Empty if there is none.</summary>
    public string Compressor { get; private set; } = "";

    public bool AppendsBase64 { get; private set; }

    public List<VtuPiece> Pieces { get; } = [];

    /// <summary>From an array's offset up to the next array's, or as much of that as the file has.</summary>
    public ArraySegment<byte> AppendedAt(int offset) => offset >= appended.Count
        ? ArraySegment<byte>.Empty
        : appended[offset..offsets.GetViewBetween(offset + 1, appended.Count).FirstOrDefault(appended.Count)];

    private static int LineOf(XmlReader xml) => ((IXmlLineInfo)xml).LineNumber;

    private void Parse(XmlReader xml, IReadOnlyList<string> wanted)
    {
        xml.MoveToContent();
        ReadRoot(xml);
        (VtuPiece? piece, string section, DataArray? kept) = (null, "", null);
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace, Depth: 5 })
                kept?.Text.Add(xml.Value);
            if (xml.NodeType != XmlNodeType.Element || xml.Depth > 4)
                continue;
            kept = null;
            if (xml is { Depth: 1, Name: "AppendedData" })
            {
                FindAppended(xml);
                return;
            }
            if (xml is { Depth: 2, Name: "Piece" })
                Pieces.Add(piece = new(LineOf(xml), Count(xml, "NumberOfPoints"), Count(xml, "NumberOfCells"), []));
            else if (xml.Depth <= 2)
                piece = null;
            else if (xml.Depth == 3)
                section = xml.Name;
            else if (xml.Name is "DataArray" or "Array" && piece is not null)
            {
                piece.Arrays.Add(ReadArray(xml, section));
                kept = section is "Points" or "Cells" || wanted.Contains(piece.Arrays[^1].Name) ? piece.Arrays[^1] : null;
            }
        }
    }

    private void ReadRoot(XmlReader xml)
    {
        if (xml.Name != "VTKFile")
            throw file.Refusal($"This is not a VTU file: it starts with <{TextFile.Excerpt(xml.Name)}>.", null, LineOf(xml));
        if (xml.GetAttribute("type") is var type and not "UnstructuredGrid")
        {
            throw file.Refusal(
                $"This VTK file holds a '{TextFile.Excerpt(type)}', not an UnstructuredGrid.",
                "In ParaView, apply Append Datasets and save the result as one .vtu file.",
                LineOf(xml));
        }
        Version = Version.TryParse(xml.GetAttribute("version"), out Version? version) ? version : Version;
        IsBigEndian = Choice(xml, "byte_order", "LittleEndian", "BigEndian") == "BigEndian";
        HeaderBytes = Choice(xml, "header_type", "UInt32", "UInt64") == "UInt64" ? 8 : 4;
        Compressor = xml.GetAttribute("compressor") ?? "";
    }

    private DataArray ReadArray(XmlReader xml, string section)
    {
        string format = Choice(xml, "format", "ascii", "binary", "appended");
        int offset = format == "appended" ? Count(xml, "offset") : 0;
        offsets.Add(offset);
        int components = string.IsNullOrEmpty(xml.GetAttribute("NumberOfComponents")) ? 1 : Count(xml, "NumberOfComponents");
        var (name, type) = (xml.GetAttribute("Name") ?? "", xml.GetAttribute("type") ?? "");
        return new(section, name, LineOf(xml), type, components, format, offset);
    }

    private void FindAppended(XmlReader xml)
    {
        AppendsBase64 = Choice(xml, "encoding", "raw", "base64") == "base64";

        // The bytes of a file in UTF-16 did not show where its data start, so the parser has those too.
        if (appended.Count == 0 && AppendsBase64 && xml.Read())
            appended = Encoding.ASCII.GetBytes(xml.Value);
        int mark = appended.AsSpan().IndexOfAnyExcept(" \t\r\n"u8);
        appended = mark >= 0 && appended[mark] == '_' ? appended[(mark + 1)..] : ArraySegment<byte>.Empty;
        if (AppendsBase64 && appended.AsSpan().IndexOf((byte)'<') is >= 0 and int end)
            appended = appended[..end];
    }

    /// <summary>The first choice is the default.</summary>
    private string Choice(XmlReader xml, string attribute, params string[] choices) =>
        xml.GetAttribute(attribute) is not { } given ? choices[0]
        : Array.Find(choices, choice => choice.Equals(given.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw file.Refusal(
                $"{attribute} is '{TextFile.Excerpt(given)}', but must be {string.Join(" or ", choices)}.",
                SaveAgain,
                LineOf(xml));

    private int Count(XmlReader xml, string attribute) =>
        int.TryParse(xml.GetAttribute(attribute), NumberStyles.Integer, CultureInfo.InvariantCulture, out int count) && count >= 0
            ? count
            : throw file.Refusal(
                $"{attribute} is '{TextFile.Excerpt(xml.GetAttribute(attribute))}', but must be from 0 to {int.MaxValue}.",
                SaveAgain,
                LineOf(xml));
}
