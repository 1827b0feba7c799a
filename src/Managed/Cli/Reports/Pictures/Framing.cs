using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>Where to look: at the whole mesh, and closely at where things happen if that is a small part of it.</summary>
internal sealed record Framing(View Whole, View? Close)
{
    // Changes of u, p and T below these, in SI units, are taken for a solver's noise.
    private static readonly double[] Noise = [1e-14, 1e-4, 1e-7];

    /// <summary>Collective. Temperature leads, since heat drives the rest; then pressure, and then displacement.</summary>
    public static Framing Of(Scene scene, FieldVector state)
    {
        Box mesh = scene.Where(state, Field.Displacement, 0);
        (double Low, double High)[] ranges = scene.Ranges(state);
        Framing? first = null;
        for (int field = Field.Temperature; field >= 0; field--)
        {
            double size = Math.Max(-ranges[field].Low, ranges[field].High);
            if (!(size > Noise[field]))
                continue;
            Box active = scene.Where(state, field, 0.3 * size);
            View whole = Through(scene.Part.Dimension, mesh, active, scene.Where(state, field, 0.98 * size));
            if (CloseUp(whole, active) is { } close)
                return new(whole, close);
            first ??= new(whole, null);
        }
        return first ?? new(Through(scene.Part.Dimension, mesh, mesh, mesh), null);
    }

    /// <summary>
    /// The plane goes through the core and shows the most of the active region; other things being equal, it is upright.
    /// </summary>
    private static View Through(int dimension, Box mesh, Box active, Box core)
    {
        if (dimension == 2)
            return new(mesh, 2, 0);
        int normal = active.Extent.X < 0.8 * active.Extent.Y ? 0 : 1;
        normal = active.Extent.Z < 0.7 * active.Extent[normal] ? 2 : normal;
        double inset = 1e-6 * mesh.Extent[normal], middle = (core.Low[normal] + core.High[normal]) / 2;
        // A core that touches one side of the mesh is most likely halved there by a plane of symmetry.
        var (atLow, atHigh) = (core.Low[normal] < mesh.Low[normal] + inset, core.High[normal] > mesh.High[normal] - inset);
        return new(mesh, normal, atLow == atHigh ? middle : atLow ? mesh.Low[normal] + inset : mesh.High[normal] - inset);
    }

    private static View? CloseUp(View whole, Box active)
    {
        Box mesh = whole.Window;
        double longest = Math.Max(mesh.Extent[whole.Across], mesh.Extent[whole.Up]);
        double side = 1.7 * Math.Max(active.Extent[whole.Across], active.Extent[whole.Up]);
        if (side > 0.6 * longest)
            return null;
        side = side > 1e-6 * longest ? side : longest / 20;
        double[] low = new double[3], high = new double[3];
        for (int axis = 0; axis < 3; axis++)
        {
            double least = axis == whole.Up ? 0.7 * side : side;
            double length = Math.Min(Math.Max(least, 1.7 * active.Extent[axis]), mesh.Extent[axis]);
            low[axis] =
                Math.Max(mesh.Low[axis], Math.Min((active.Low[axis] + active.High[axis] - length) / 2, mesh.High[axis] - length));
            high[axis] = low[axis] + length;
        }
        return whole with { Window = new(new Point3(low[0], low[1], low[2]), new Point3(high[0], high[1], high[2])) };
    }
}
