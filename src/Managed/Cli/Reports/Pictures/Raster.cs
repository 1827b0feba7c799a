using System.Runtime.CompilerServices;
using RomPetsc.Numerics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>
/// Layers of values at the centres of a view's pixels. A pixel keeps the largest value drawn on it, so neither the order of
/// the cells nor their division among ranks matters.
/// </summary>
internal sealed class Raster
{
    public const double Empty = double.NegativeInfinity;

    /// <summary>The longer side of the view gets so many pixels.</summary>
    public Raster(View view, int side, int layers)
    {
        var (width, height) = view.Fit(side);
        (View, Width, Height) = (view, (int)Math.Round(width), (int)Math.Round(height));
        Values = new double[layers * Width * Height];
        Array.Fill(Values, Empty);
    }

    public View View { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Layer by layer, in rows from the top.</summary>
    public double[] Values { get; }

    public Span<double> this[int layer] => Values.AsSpan(layer * Width * Height, Width * Height);

    /// <summary>Pixels have their centres at whole numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double X, double Y) Pixel(Point3 point)
    {
        var (x, y) = View.Place(point);
        return (x * Width - 0.5, y * Height - 0.5);
    }

    /// <summary>The least and the greatest value that has been drawn on a layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Low, double High) RangeOf(int layer)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in this[layer])
        {
            if (double.IsFinite(value))
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }
        return (low, high);
    }

    public void Set(int layer, int x, int y, double value)
    {
        if (x >= 0 && x < Width && y >= 0 && y < Height)
            this[layer][y * Width + x] = Math.Max(this[layer][y * Width + x], value);
    }

    /// <summary>
    /// Interpolates over a triangle. A corner holds its <see cref="Pixel"/>, then values for the layers from the first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, int firstLayer)
    {
        // Keeps a centre that lies on an edge from falling between two triangles.
        const double Slack = 1e-7;
        double bx = b[0] - a[0], by = b[1] - a[1], cx = c[0] - a[0], cy = c[1] - a[1], area = bx * cy - by * cx;
        if (Math.Abs(area) < 1e-12)
            return;
        var (left, right) = Centres(Math.Min(a[0], Math.Min(b[0], c[0])), Math.Max(a[0], Math.Max(b[0], c[0])), Width);
        var (top, bottom) = Centres(Math.Min(a[1], Math.Min(b[1], c[1])), Math.Max(a[1], Math.Max(b[1], c[1])), Height);
        for (int y = top; y <= bottom; y++)
        {
            for (int x = left; x <= right; x++)
            {
                double s = ((x - a[0]) * cy - (y - a[1]) * cx) / area, t = (bx * (y - a[1]) - by * (x - a[0])) / area;
                if (s < -Slack || t < -Slack || s + t > 1 + Slack)
                    continue;
                for (int i = 2, at = (firstLayer * Height + y) * Width + x; i < a.Length; i++, at += Width * Height)
                    Values[at] = Math.Max(Values[at], a[i] + s * (b[i] - a[i]) + t * (c[i] - a[i]));
            }
        }
    }

    /// <summary>The first and last of so many pixels whose centres lie in an interval.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int First, int Last) Centres(double from, double to, int count) =>
        ((int)Math.Clamp(Math.Ceiling(from - 1e-6), 0, count), (int)Math.Clamp(Math.Floor(to + 1e-6), -1, count - 1));

    /// <summary>Closes gaps one pixel wide, which open where neighbours draw a curved side with different chords.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CloseCracks(int layer)
    {
        Span<double> values = this[layer];
        for (int at = 0; at < values.Length; at++)
        {
            if (values[at] != Empty)
                continue;
            if (at % Width > 0 && at % Width < Width - 1 && values[at - 1] != Empty && values[at + 1] != Empty)
                values[at] = values[at - 1];
            else if (at >= Width && at + Width < values.Length && values[at - Width] != Empty && values[at + Width] != Empty)
                values[at] = values[at - Width];
        }
    }
}
