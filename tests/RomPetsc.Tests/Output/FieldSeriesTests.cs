using System.Text.Json.Nodes;
using System.Xml.Linq;
using RomPetsc.Numerics;
using RomPetsc.Output;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Output;

public sealed class FieldSeriesTests : IDisposable
{
    private static readonly VtkPiece Triangle = new([new(0, 0, 0), new(1, 0, 0), new(0, 1, 0)], [VtkCell.Triangle], [0, 1, 2])
    {
        PointArrays = [new("u <&\">", [1, 2, 3, 4, 5, 6], "x", "y")],
    };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void Meshio_reads_what_was_written()
    {
        string[] candidates = ["python3", "/usr/bin/python3"];
        string python = candidates.Where(Tool.IsInstalled)
            .FirstOrDefault(program => new Tool { Program = program }.Run("-c", "import meshio").Status == 0);
        Skip.If(python is null, "meshio is not installed.");

        // meshio 5 knows no 15-node wedge.
        VtkCell[] cells = [.. Enum.GetValues<VtkCell>().Where(cell => cell != VtkCell.QuadraticWedge)];
        Point3[] points = [.. Enumerable.Range(0, 70_000).Select(i => new Point3(i, 1.0 / (i + 1), -i))];
        new FieldSeries(scratch.Folder).Write(0, new(points, cells, [.. Enumerable.Range(0, cells.Sum(VtkPiece.PointsOf))])
        {
            PointArrays =
            [
                new("é <p>", [.. points.Select(point => point.Y)]),
                new("u", [.. points.SelectMany(point => new[] { point.Z, point.X })], "a", "b"),
            ],
            CellArrays = [new("type", [.. cells.Select(cell => (double)cell)])],
        });

        JsonNode read = new Tool { Program = python }.Run("-c", """
            import json, sys, meshio, numpy
            m = meshio.read(sys.argv[1])
            i = numpy.arange(70000)
            assert (m.points == numpy.c_[i, 1 / (i + 1), -i]).all() and (m.point_data["u"] == numpy.c_[-i, i]).all()
            assert (m.point_data["\u00e9 <p>"] == 1 / (i + 1)).all()
            print(json.dumps([[int(t[0]), len(c.data[0]), int(c.data[0][0])] for c, t in zip(m.cells, m.cell_data["type"])]))
            """, scratch["fields/frame-0000.vtu"]).Expect(0).Json;

        Assert.Equal(
            cells.Select((cell, i) => $"[{(int)cell},{VtkPiece.PointsOf(cell)},{cells[..i].Sum(VtkPiece.PointsOf)}]"),
            read.AsArray().Select(cell => cell.ToJsonString()));
    }

    [Fact]
    public void A_series_resumed_on_other_ranks_lists_each_frame_as_it_was_written()
    {
        Write(frame: 0, ranks: 1);
        Write(frame: 1, ranks: 3);
        Write(frame: 1, ranks: 2);
        new FieldSeries(scratch.Folder).WriteIndex([0, 3.15e7 / 11]);

        Assert.Equal(
            [(0, "fields/frame-0000.vtu"), (3.15e7 / 11, "fields/frame-0001.pvtu")],
            XDocument.Load(scratch["fields.pvd"]).Descendants("DataSet")
                .Select(set => ((double)set.Attribute("timestep"), (string)set.Attribute("file"))));
        XDocument join = XDocument.Load(scratch["fields/frame-0001.pvtu"]);
        Assert.Equal(
            Directory.GetFiles(scratch["fields"], "frame-0001-*").Select(Path.GetFileName).Order(),
            join.Descendants("Piece").Select(piece => (string)piece.Attribute("Source")));
        Assert.Equal(["Float64", "u <&\">", "2", "x", "y"], join.Descendants("PDataArray").First().Attributes().Select(
            each => each.Value));
    }

    [Fact]
    public void Arrays_that_do_not_fit_the_piece_are_refused()
    {
        Assert.Throws<ArgumentException>(() => VtuWriter.WritePiece(Stream.Null, Triangle with { Connectivity = [0, 1] }));
        Assert.Throws<ArgumentException>(() => VtuWriter.WritePiece(Stream.Null, Triangle with { Connectivity = [0, 1, 3] }));
        Assert.Throws<ArgumentException>(
            () => VtuWriter.WritePiece(Stream.Null, Triangle with { CellArrays = [new("p", [1, 2])] }));
    }

    private void Write(int frame, int ranks)
    {
        for (int rank = 0; rank < ranks; rank++)
            new FieldSeries(scratch.Folder, rank, ranks).Write(frame, Triangle);
    }
}
