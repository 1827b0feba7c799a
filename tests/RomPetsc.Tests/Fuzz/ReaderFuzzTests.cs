using System.Text;
using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Tests.Discretisation;
using RomPetsc.Tests.Meshes;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Fuzz;

/// <summary>Whatever a reader is given, it ends in a result or in an error that names the file and the cause.</summary>
public sealed class ReaderFuzzTests
{
    private static readonly string[] VtuWords =
    [
        "<Piece NumberOfPoints='9' NumberOfCells='9'/>", "<DataArray>", "</DataArray>", "<AppendedData encoding='raw'>_", "<a>",
        "<!--", "<![CDATA[", "<!DOCTYPE a [<!ENTITY e 'e'>]>", "&e;", "appended", "binary", "Float32", "UInt8", "BigEndian",
        "MaterialIDs", "vtkLZ4DataCompressor", "=", "AAAA", "////", "\"", "\n", " ", "\0", "\uFEFF",
    ];

    [SkippableFact]
    public void A_damaged_mesh_is_bound_or_refused()
    {
        const string Square = """
            SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; MeshSize{:} = 1;
            Physical Curve("côté bas", 1) = {1}; Physical Curve(7) = {1, 2}; Physical Surface("rock", 1) = {1};
            """;
        const string Layer = "Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; } Physical Volume(3) = {1};";
        using var scratch = new Scratch();
        byte[][] sound =
        [
            .. from shape in new[] { ("", "-2"), ("Recombine Surface{1};", "-2 -order 2 -save_parametric"), (Layer, "-3") }
               from format in new[] { "msh41", "msh41 -bin", "msh22", "msh22 -bin" }
               select File.ReadAllBytes(Gmsh.Mesh(scratch, Square + shape.Item1, $"{shape.Item2} -format {format}")),
        ];
        string[] words =
        [
            "$Nodes\n", "$EndNodes\n", "$Elements\n", "$EndElements\n", "$Entities\n", "$MeshFormat\n", "$PhysicalNames\n",
            "$Comments\n", "$EndComments\n", "$", "\"", "\n", "\r", " ", "\0", "\uFEFF", "4.1", "2.2",
        ];

        FuzzMesh("Gmsh", sound, words, input => [new("fuzz.msh", input)]);
    }

    [SkippableFact]
    public void A_damaged_VTU_mesh_is_bound_or_refused()
    {
        string[] encodings = ["ascii", "pieces", "1-1-0-32-0", "1-1-1-64-1", "2-1-3-32-1", "2-0-0-64-1", "2-0-2-32-0"];
        string[] others = ["complete2d/lagrange", "linear2d/lagrange", "linear3d/meshio-lzma", "boxes/pixels-3"];
        IEnumerable<string> files = encodings.Select(name => $"encodings/vtk-{name}").Concat(others);

        FuzzMesh(
            "VTU",
            [.. files.Select(file => File.ReadAllBytes(Rings.Vtu(file + ".vtu")))],
            VtuWords,
            input => [new("fuzz.vtu", input)]);
    }

    [SkippableFact]
    public void A_damaged_boundary_file_is_bound_or_refused()
    {
        string[] files = ["wall", "outer", "lagrange"];

        FuzzMesh(
            "VTU boundary",
            [.. files.Select(file => File.ReadAllBytes(Rings.Vtu($"complete2d/{file}.vtu")))],
            VtuWords,
            input => [MeshFile.Open(Rings.Vtu("complete2d/domain.vtu")), new("fuzz.vtu", input)]);
    }

    [SkippableFact]
    public void A_damaged_MED_mesh_is_bound_or_refused()
    {
        string[] files =
        [
            Rings.Kept("complete3d.med"), Rings.Kept("version3.med"), Rings.Med("nodes"), Rings.Med("profile"),
            Rings.Med("meshio-linear3d"),
        ];
        string[] words = ["OHDR", "OCHK", "FRHP", "BTHD", "TREE", "SNOD", "HEAP", "TR6", "H27", "PY5", "/", "\0", "\x01", "@"];

        FuzzMesh("MED", [.. files.Select(File.ReadAllBytes)], words, input => [new("fuzz.med", input)]);
    }

    [Fact]
    public void A_damaged_formula_is_evaluated_or_refused()
    {
        string[] sound =
        [
            "E * exp(-t / 5e5) + 3", "min(4, k, 9, E) + max(x, y, z)", "-(x - 2)^2 / y ** .5e1",
            "sqrt(abs(x * y)) − 2 × sin(pi * t)", "1 + 2 * 3 - 4 / 8",
        ];
        string[] words =
        [
            .. Operations.Functions.Keys.Select(name => name + "("),
            "(", ")", ",", "-", "+x", "^x", "^", "*k", "/", "<", "=", ".", "e", "x,", " ", "\0", "é", "²", "٣", "😀",
        ];
        Dependence all = Dependence.Parameters | Dependence.Position | Dependence.Time;

        new FuzzRun("Formula", [.. sound.Select(Encoding.UTF8.GetBytes)], words, input =>
        {
            Formula formula = FormulaParser.Parse(Encoding.UTF8.GetString(input), ["E", "k"], all, new Origin("fuzz.toml", 1));
            formula.Evaluate([2, 3], new(1, 2, 3), 4);
            formula.Gradient([2, 3], new(1, 2, 3));
        }).Run();
    }

    [Fact]
    public void Quotes_cannot_chain_a_whole_file_into_one_row()
    {
        string text = "time,k\n1," + string.Concat(Enumerable.Repeat("\" 5\n\",", 45_000));
        long before = GC.GetAllocatedBytesForCurrentThread();

        using var table = CsvTable.Open(new StringReader(text), "chain.csv", ["time", "k"]);
        CsvRow[] rows = [.. table.Rows()];

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000_000);
        Assert.Contains("chain.csv:2: A quote", Assert.Throws<InputException>(() => rows[0].Number(0)).Message);
    }

    [Fact]
    public void A_damaged_table_is_read_or_refused()
    {
        string[] texts =
        [
            "time,E,k,label\n0,5e9,2e-20,soft\n1.5,7e9,8e-20,\"stiff, \"\"open\"\"\"\n",
            "Heater test\r\n\r\nTime;E;k\r\ns;Pa;m²\r\n0;1.234,5;4,7E-06\r\n86400;301,4;\r\n",
            "# time E k\n0 1 2\n3 4 5\n",
            "sep=|\ntime (s)|E [Pa]\n1|NA\n2|1'234.5\n",
            "time\tk\n[s]\tW/(m K)\n1\t2\n",
            "time,E (°C)\n2007-04-02T06:00:00.5+02:00,1\n13/04/2007 6:00 PM,2\n2 Apr 07 24:00,3\n",
        ];
        string[] words =
        [
            ",", ";", "\t", "|", " ", "\n", "\r", "\"", "\"\n", "\",\"", "# ", "sep=", "E", "k,", "time", "(", "[GPa]",
            "/m", "1,", "\0", "\uFEFF", "é", "Total",
        ];
        byte[][] sound = [.. texts.Select(Encoding.UTF8.GetBytes), Encoding.Unicode.GetBytes('\uFEFF' + texts[1])];

        new FuzzRun("CSV", sound, words, input =>
        {
            string[] names = ["time", "E", "k"];
            using var table = CsvTable.Open(TextFile.Open(new MemoryStream(input), "fuzz.csv"), "fuzz.csv", names);
            int[] used = [.. names.Select(table.IndexOf).Where(column => column >= 0)];
            var findings = new Findings();
            table.ReadUnits([.. used.Select(column => new CsvQuantity(column))], findings);
            var times = new CsvTimes(0, -1, WrittenDate.Parse("2007-04-02"));

            // A campaign reads on after a bad row.
            foreach (var (row, column) in table.Rows().SelectMany(_ => used, (row, column) => (row, column)))
            {
                bool isRead = column == 0 ? times.TryAdd(row, out Diagnostic fault) : row.TryNumber(column, out _, out fault);
                if (!isRead && findings.Errors.Count < 20)
                    findings.Error(fault.Origin, fault.Cause, fault.Fix);
            }
            times.ToSeconds();
            findings.ThrowIfErrors();
        }).Run();
    }

    private static void FuzzMesh(string reader, byte[][] sound, string[] words, Func<Stream, MeshFile[]> files)
    {
        CaseDefinition definition = new TestCase().Definition;
        new FuzzRun(reader, sound, words, input =>
            Domain.Bind(definition, MeshReader.Read(files(new MemoryStream(input)), ["stiffness"]), new Findings())).Run();
    }
}
