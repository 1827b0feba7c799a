using System.Runtime.CompilerServices;
using RomPetsc.Discretisation;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>The three fields side by side, from the raster's layers from the first given, each with its colour bar.</summary>
internal sealed class FieldPicture(Subdomain part, Raster raster, int firstLayer, IReadOnlyList<double> times) : IFigure
{
    private const int Levels = 128;
    private const double Column = 740.0 / Field.Count, BarWidth = 180;

    private static readonly Axis[] Titles =
        [new("Displacement |u|", "m"), new("Pressure change", "Pa"), new("Temperature change", "K")];

    // Samples of viridis (van der Walt and Smith, CC0). Its lightness rises evenly, so it also reads in black and white.
    private static readonly int[] Viridis =
        [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
    private static readonly int[] Palette = [0xffffff, .. Enumerable.Range(0, Levels).Select(Colour)];

    public bool Wide => true;

    /// <summary>The ends of each field's colour bar; by default those of the values in sight.</summary>
    public (double Low, double High)[]? Ranges { get; init; }

    /// <summary>A closer view, whose place is outlined.</summary>
    public View? Inset { get; init; }

    public Markup Draw()
    {
        var svg = new Markup();
        double bottom = 0;
        for (int field = 0; field < Field.Count; field++)
        {
            ReadOnlySpan<double> values = raster[firstLayer + field];
            var (low, high) = Ranges?[field] ?? RangeOf(values);
            byte[] png = Png.Encode(raster.Width, Quantise(values, low, high), Palette);
            var panel = new Panel(svg, part, raster.View, png, (field * Column, Column), top: 20);
            string title = $"{Field.Symbols[field]} at {DisplayUnit.Show(times[field], "s")}";
            svg.Add($"<text x='{panel.Middle}' y='12' text-anchor='middle' font-weight='bold'>{title}</text>");
            if (Inset is not null)
                panel.Outline(Inset);
            panel.MarkProbes(Inset);
            DrawColourBar(svg, Titles[field], low, high, panel.Middle, panel.Bottom + 2);
            bottom = panel.Bottom + 44;
        }
        return new Markup().Add($"<svg viewBox='0 0 740 {bottom}' role='img' aria-label='Fields on the mesh'>{svg}</svg>");
    }

    private static void DrawColourBar(Markup svg, Axis axis, double low, double high, double middle, double top)
    {
        if (!(high - low > 1e-9 * Math.Abs(high)))
        {
            Label.Write(svg, middle, top + 12,
                low <= high ? $"{axis.Title}: {DisplayUnit.Show(low, axis.Unit)} throughout" : "No values to show");
            return;
        }
        var scale = new Scale(axis, [low, high], 4, margin: 0) { Pixels = (middle - BarWidth / 2, middle + BarWidth / 2) };
        byte[] ramp = [.. Enumerable.Range(1, Levels).Select(level => (byte)level)];
        Panel.Image(svg, Png.Encode(Levels, ramp, Palette), scale.Pixels.Start, top, BarWidth, 8);
        Axes.DrawAcross(svg, scale, top + 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Low, double High) RangeOf(ReadOnlySpan<double> values)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }
        return (low, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Quantise(ReadOnlySpan<double> values, double low, double high)
    {
        byte[] pixels = new byte[values.Length];
        double scale = high - low > 1e-9 * Math.Abs(high) ? Levels / (high - low) : 0;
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
