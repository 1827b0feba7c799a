using RomPetsc.Assembly;
using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Tests.Discretisation;

namespace RomPetsc.Tests.Reports;

public class PictureTests
{
    private static readonly Box Cube = new(default, new(1, 1, 1));

    [Theory]
    [InlineData(Cut.Triangles, 3, 2, 0)]
    [InlineData(Cut.TrianglesAndQuadrilaterals, 2, 2, 0)]
    [InlineData(Cut.Tetrahedra, 3, 0, 0.37)]
    [InlineData(Cut.TetrahedraAndPrisms, 2, 1, 0.5)]
    [InlineData(Cut.PrismsAndHexahedra, 2, 2, 0.61)]
    [InlineData(Cut.PrismsAndHexahedra, 2, 1, 0.2)]
    public void Every_pixel_has_the_value_of_a_known_field(Cut cut, int order, int normal, double depth)
    {
        Subdomain part = Bind(new Grid(cut), order).Part();
        Func<Point3, double> u = at => 1 + at.X * at.Y + at.Z * at.Z, p = at => 2 * at.X - 3 * at.Y + at.Z, t = at => at.Y - at.Z;
        var view = new View(Cube, normal, depth);
        Raster raster = new Scene(part).Fields(view, 200, State(part, u, p, t));
        for (int pixel = 0; pixel < 200 * 200; pixel++)
        {
            Point3 at = (pixel % 200 + 0.5) / 200 * Point3.Axis(view.Across)
                + (1 - (pixel / 200 + 0.5) / 200) * Point3.Axis(view.Up)
                + depth * Point3.Axis(normal);
            // The quadratic is drawn with chords of up to 7 pixels, h, in each direction, which miss it by less than h².
            Assert.Equal(u(at), raster[Field.Displacement][pixel], 0.035 * 0.035);
            Assert.Equal(p(at), raster[Field.Pressure][pixel], 1e-9);
            Assert.Equal(t(at), raster[Field.Temperature][pixel], 1e-9);
        }
    }

    [Fact]
    public void A_curved_mesh_covers_just_its_own_pixels()
    {
        var ring = new Grid(Cut.TrianglesAndQuadrilaterals)
        {
            Degree = 2,
            Warp = at => (1 + at.X) / 2 * new Point3(Math.Cos(at.Y * Math.PI / 2), Math.Sin(at.Y * Math.PI / 2), 0),
        };
        Subdomain part = Bind(ring).Part();
        Raster raster = new Scene(part).Fields(new View(Cube, 2, 0), 300, part.NewState());
        for (int pixel = 0; pixel < 300 * 300; pixel++)
        {
            double fromMiddle = Math.Abs(double.Hypot(pixel % 300 + 0.5, 300 - pixel / 300 - 0.5) - 225);
            Assert.True(Math.Abs(fromMiddle - 75) < 0.5 || fromMiddle < 75 == (raster[0][pixel] == 0), $"Pixel {pixel}");
        }
    }

    [Fact]
    public void The_close_view_and_the_slice_find_a_hot_spot()
    {
        Subdomain part = Bind(new Grid(Cut.Tetrahedra, 8)).Part();
        var spot = new Point3(0.75, 0.25, 0.5);
        var framing = Framing.Of(new Scene(part), State(part, _ => 1, at => at.X, at => Math.Exp(-8 * (at - spot).Length)));
        Assert.Equal(spot[framing.Whole.Normal], framing.Whole.Depth, 1e-12);
        Assert.Equal(0, framing.Close.Window.DistanceTo(spot));
        Assert.InRange(framing.Close.Window.Size, 0.25, 0.5);
        Assert.Null(Framing.Of(new Scene(part), State(part, _ => 0, at => at.X, _ => 0)).Close);
    }

    [Fact]
    public void Each_field_is_kept_at_its_own_peak()
    {
        Subdomain part = Bind(new Grid(Cut.Triangles)).Part();
        var peaks = new FieldPeaks(new Scene(part));
        foreach (var (step, pressure) in new double[] { 0, 2, -5, 3 }.Index())
            peaks.Watch(step, State(part, _ => 4 - step, _ => pressure, _ => 7));
        Assert.Equal([0, 2, 3], peaks.Times);
        Assert.Equal([4, -5, 7], peaks.Scene.Ranges(peaks.State).Select(range => Math.Round(range.High, 12)));
    }

    [Fact]
    public void A_sampled_cell_far_smaller_than_a_pixel_is_marked_at_its_place()
    {
        Subdomain part = Bind(new Grid(Cut.Tetrahedra)).Part();
        var view = new View(new(new(-1000, 0, -3000), new(3000, 1, 1000)), 1, 0.5);
        var picture = new SamplePicture(new Scene(part), view, [part.Blocks[0].CellIds[5]], []);
        int side = picture.Raster.Width;
        int[] dot =
            [.. picture.Pixels().Index().Where(pixel => pixel.Item == (byte)SamplePicture.Ink.Dot).Select(pixel => pixel.Index)];
        Assert.InRange(dot.Length, 20, 80);
        Assert.Equal(side / 4.0, dot.Average(pixel => pixel % side), 1.1);
        Assert.Equal(side / 4.0, dot.Average(pixel => pixel / side), 1.1);
    }

    private static Domain Bind(Grid grid, int order = 2) =>
        new TestCase { Materials = ["left", "right"], Order = order }.Bind(grid.Build());

    /// <summary>The displacement has the given length, and a fixed direction.</summary>
    private static FieldVector State(Subdomain part, params Func<Point3, double>[] fields)
    {
        FieldVector state = part.NewState();
        for (int field = 0; field < Field.Count; field++)
        {
            int components = part.Components(field);
            for (int i = 0; i < state[field].Length; i++)
                state[field][i] = fields[field](part.Nodes(field).Positions[i / components]) / Math.Sqrt(components);
        }
        return state;
    }
}
