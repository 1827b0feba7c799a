using System.Runtime.CompilerServices;
using RomPetsc.Discretisation;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>
/// The cells that a reduced model samples, on the mesh; in 3D, projected onto a slice of it. Each has a mark at its centre,
/// since it may be far smaller than a pixel.
/// </summary>
internal sealed class SamplePicture : IFigure
{
    private const int Side = 680, CellLayer = 0, InkLayer = 1;
    private const double Width = 362;

    // In the order of Ink.
    private static readonly int[] Palette = [0xffffff, 0xf6f7f9, 0xf8c9a0, 0xaab1ba, 0xc2410c, 0x0b4f8a];

    private readonly Subdomain part;

    /// <summary>Collective.</summary>
    public SamplePicture(Scene scene, View view, IEnumerable<long> sampled, IEnumerable<long> indicator)
    {
        (part, Raster) = (scene.Part, new Raster(view, Side, 2));
        HashSet<long> ofEquations = [.. sampled], ofIndicator = [.. indicator];
        foreach (CellBlock block in part.Blocks)
        {
            var mesh =
                new CellPainter(part, block, Raster, (CellLayer, 1), (cell, _, _, values) => values[0] = block.CellIds[cell]);
            var shade = new CellPainter(part, block, Raster, (InkLayer, 1), (_, _, _, values) => values[0] = (int)Ink.Shade);
            for (int cell = 0; cell < block.Count; cell++)
            {
                mesh.Slice(cell);
                if (ofEquations.Contains(block.CellIds[cell]))
                {
                    shade.Project(cell);
                    Stamp(Raster.Pixel(mesh.Centre(cell)), Ink.Dot);
                }
                if (ofIndicator.Contains(block.CellIds[cell]))
                    Stamp(Raster.Pixel(mesh.Centre(cell)), Ink.Cross);
            }
        }
        scene.Max(Raster.Values);
        Raster.CloseCracks(CellLayer);
    }

    /// <summary>What a pixel shows; a later one covers an earlier one.</summary>
    internal enum Ink : byte { None, Rock, Shade, Edge, Dot, Cross }

    public Raster Raster { get; }

    public View? Inset { get; init; }

    public bool Wide => false;

    public Markup Draw()
    {
        var svg = new Markup();
        var panel = new Panel(svg, part, Raster.View, Png.Encode(Raster.Width, Pixels(), Palette), (0, Width), top: 8);
        if (Inset is not null)
            panel.Outline(Inset);
        return new Markup()
            .Add($"<svg viewBox='0 0 {Width} {panel.Bottom}' role='img' aria-label='Sampled elements'>{svg}</svg>");
    }

    /// <summary>The <see cref="Ink"/> of each pixel. An edge lies wherever neighbouring pixels are in different cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] Pixels()
    {
        ReadOnlySpan<double> cells = Raster[CellLayer], inks = Raster[InkLayer];
        byte[] pixels = new byte[cells.Length];
        for (int at = 0, width = Raster.Width; at < pixels.Length; at++)
        {
            bool edge = (at % width > 0 && cells[at] != cells[at - 1]) || (at >= width && cells[at] != cells[at - width]);
            pixels[at] = (byte)Math.Max(inks[at], (int)(edge ? Ink.Edge : cells[at] >= 0 ? Ink.Rock : Ink.None));
        }
        return pixels;
    }

    private void Stamp((double X, double Y) centre, Ink ink)
    {
        const int Reach = 5;
        if (Math.Abs(centre.X) > 2 * Side || Math.Abs(centre.Y) > 2 * Side)
            return;
        for (int y = -Reach; y <= Reach; y++)
        {
            for (int x = -Reach; x <= Reach; x++)
            {
                if (ink == Ink.Dot
                    ? x * x + y * y <= 13
                    : Math.Abs(Math.Abs(x) - Math.Abs(y)) <= 1 && Math.Abs(x) + Math.Abs(y) < 2 * Reach)
                    Raster.Set(InkLayer, (int)Math.Round(centre.X) + x, (int)Math.Round(centre.Y) + y, (int)ink);
            }
        }
    }
}
