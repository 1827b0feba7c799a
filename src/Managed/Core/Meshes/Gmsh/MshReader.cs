using System.Text;
using RomPetsc.Collectives;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>Reads Gmsh's formats 2.2 and 4.1, text or binary. No rank holds more than its share of the file.</summary>
internal sealed class MshReader(MeshFile file, IReadOnlyList<string> data, ICommunicator ranks) : IMeshReader
{
    private const string Convert = "Convert it with: gmsh FILE -save -format msh41 -o NEW.msh";
    private const int LongestSectionName = 100;

    private (GmshFormat Format, ElementDataReader Data) scanned;

    public void Scan()
    {
        var scanner = new GmshScanner(new GmshSource(file), file.Name);
        scanner.SkipByteOrderMark();
        GmshFormat? first = null, format = null;
        var elementData = new ElementDataReader(scanner, data, ranks);
        while (scanner.Word() is { IsEmpty: false } word)
        {
            if (word is not [(byte)'$', _, ..] || word.Length > LongestSectionName || word.StartsWith("$End"u8))
            {
                throw format is null
                    ? NotAMesh(scanner, word, file.Name)
                    : scanner.Error($"Expected a section such as $Nodes, but found {GmshScanner.Quote(word)}.");
            }
            byte[] endMark = [.. "$End"u8, .. word[1..]];
            scanner.Section = GmshScanner.Quote(word).Trim('\'');
            if (scanner.Section == "$MeshFormat")
            {
                RequireOneMesh();
                format = ReadHeader(scanner, ranks);
                first ??= format;
            }
            else if (format is null && scanner.Section is "$NOD" or "$NOE")
                throw scanner.Error("The mesh is in Gmsh's format 1; formats 2.2 and 4.1 can be read.", Convert);
            else if (format is null && scanner.Section is "$Nodes" or "$Elements" or "$Entities" or "$PhysicalNames")
                throw scanner.Error($"{scanner.Section} comes with no $MeshFormat before it.");
            else if (format is null || !(scanner.Section == "$ElementData" ? elementData.ReadSection() : format.ReadSection()))
            {
                scanner.SkipPast(endMark);
                continue;
            }
            if (scanner.Word() is var last && !last.SequenceEqual(endMark))
                throw scanner.Unexpected(last, Encoding.ASCII.GetString(endMark));
        }
        if (first is null)
            throw scanner.Error("The file holds no mesh: it is empty, or has no $MeshFormat.");
        RequireOneMesh();
        first.RequireWhole();
        scanned = (first, elementData);

        // Gmsh writes the mesh again with each view that it appends to a file.
        void RequireOneMesh()
        {
            if (first is not null && format?.Repeats(first) == false)
                throw scanner.Error("A second mesh, which differs from the first, ends here.", "Keep one to a file.");
        }
    }

    public Mesh ToMesh()
    {
        Mesh mesh = scanned.Format.ToMesh(file.Name, file.Sha256);
        scanned.Data.CopyToFirstTags([.. scanned.Format.RepeatedTags]);
        return mesh with { Data = scanned.Data.Values, DataNames = scanned.Data.Names };
    }

    private static GmshFormat ReadHeader(GmshScanner scanner, ICommunicator ranks)
    {
        double version = scanner.Real("the format's version");
        if (version is not (4.1 or (>= 2 and <= 2.2)))
        {
            throw scanner.Error(
                FormattableString.Invariant($"The mesh is in Gmsh's format {version:0.0#}; formats 2.2 and 4.1 can be read."),
                Convert);
        }
        int kind = scanner.TextInt("0 for text or 1 for binary"), size = scanner.TextInt("the size of a number");
        if (kind is not (0 or 1))
            throw scanner.Error($"Expected 0 for text or 1 for binary, but found {kind}.");
        if (kind == 1 && (size, version) is not ((8, _) or (4, 4.1)))
            throw scanner.Error($"Numbers cannot have {size} bytes.");
        if (kind == 1)
            scanner.BeginBinary(size);
        return version == 4.1 ? new GmshFormat4(scanner, ranks) : new GmshFormat2(scanner, ranks);
    }

    private static InputException NotAMesh(GmshScanner scanner, ReadOnlySpan<byte> first, string name)
    {
        if (name.EndsWith(".geo", StringComparison.OrdinalIgnoreCase)
            || first.StartsWith("//"u8) || first.StartsWith("SetFactory"u8) || first.StartsWith("Point"u8))
        {
            return scanner.Error(
                "This is a Gmsh geometry, not a mesh.",
                "Mesh it with 'gmsh -2 FILE.geo' (-3 in 3D), and name the .msh file in the case.");
        }
        if (first is [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..])
            return scanner.Error("The file is compressed.", "Unpack it first.");
        if (first is [(byte)'#'] && name.EndsWith(".vtk", StringComparison.OrdinalIgnoreCase))
            return scanner.Error("This is VTK's legacy format, which cannot be read.", "Save it as a .vtu file.");
        return scanner.Error(
            $"This is not a Gmsh mesh: it starts with {GmshScanner.Quote(first)}, not $MeshFormat.", Convert);
    }
}
