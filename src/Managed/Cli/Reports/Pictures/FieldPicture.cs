using System.Runtime.CompilerServices;
using RomPetsc.Discretisation;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>
/// One layer of a raster, with its title, the axis and the ends of its colour bar, and what is drawn on top of it.
/// </summary>
internal sealed record Tile(
    string Title, Axis Axis, Raster Raster, int Layer, (double Low, double High) Range, Action<Panel> Marks);

/// <summary>Up to three tiles side by side, each with its colour bar. One alone takes half the width of a page.</summary>
internal sealed class FieldPicture(Subdomain part, IReadOnlyList<Tile> tiles) : IFigure
{
    private const int Levels = 128;
    private const double BarWidth = 180, MostHeight = 200;

    // Samples of viridis (van der Walt and Smith, CC0). Its lightness rises evenly, so it also reads in black and white.
    private static readonly int[] Viridis =
        [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
    private static readonly int[] Palette = [0xffffff, .. Enumerable.Range(0, Levels).Select(Colour)];

    public bool Wide => tiles.Count > 1;

    /// <summary>What a caption must add, after a space.</summary>
    public string Remarks => tiles.Any(tile => tile.Raster.View.IsStretched) ? " The axes have different scales." : "";

    public Markup Draw()
    {
        var svg = new Markup();
        var (width, column) = Wide ? (740, 740.0 / 3) : (362, 362);
        double bottom = 0, left = (width - tiles.Count * column) / 2;
        foreach (var (index, tile) in tiles.Index())
        {
            var (low, high) = tile.Range;
            byte[] png = Png.Encode(tile.Raster.Width, Quantise(tile.Raster[tile.Layer], low, high), Palette);
            var panel = new Panel(svg, part, tile.Raster.View, png, (left + index * column, column), top: 24, MostHeight);
            string title = Label.Fit(tile.Title, column - 50);
            svg.Add($"<text x='{panel.Middle}' y='12' text-anchor='middle' font-weight='bold'>{title}</text>");
            tile.Marks(panel);
            DrawColourBar(svg, tile.Axis, low, high, panel.Middle, panel.Bottom + 2);
            bottom = Math.Max(bottom, panel.Bottom + 44);
        }
        return new Markup().Add($"<svg viewBox='0 0 {width} {bottom}' role='img' aria-label='Fields on the mesh'>{svg}</svg>");
    }

    private static void DrawColourBar(Markup svg, Axis axis, double low, double high, double middle, double top)
    {
        var scale = new Scale(axis, [low, high], 4, margin: 0) { Pixels = (middle - BarWidth / 2, middle + BarWidth / 2) };
        byte[] ramp = [.. Enumerable.Range(1, Levels).Select(level => (byte)level)];
        Panel.Image(svg, Png.Encode(Levels, ramp, Palette), scale.Pixels.Start, top, BarWidth, 8);
        Axes.DrawAcross(svg, scale, top + 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Quantise(ReadOnlySpan<double> values, double low, double high)
    {
        byte[] pixels = new byte[values.Length];
        double scale = Levels / (high - low);
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = (byte)(double.IsFinite(values[i]) ? 1 + Math.Clamp((int)((values[i] - low) * scale), 0, Levels - 1) : 0);
        return pixels;
    }

    private static int Colour(int level)
    {
        double place = (level + 0.5) / Levels * (Viridis.Length - 1), share = place % 1;
        int colour = 0;
        for (int shift = 0; shift < 24; shift += 8)
            colour |= (int)Math.Round(
                double.Lerp(Viridis[(int)place] >> shift & 255, Viridis[(int)place + 1] >> shift & 255, share)) << shift;
        return colour;
    }
}
