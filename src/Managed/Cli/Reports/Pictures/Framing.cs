using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>Where to look: at the whole mesh, and closely at where things happen if that is a small part of it.</summary>
internal sealed record Framing(View Whole, View? Close)
{
    /// <summary>A point where the most happens, through which the slices go.</summary>
    public Point3 Core { get; private init; }

    /// <summary>That point, and the closest window.</summary>
    public (Point3 Centre, Box Window) Focus => (Core, (Close ?? Whole).Window);

    /// <summary>Collective. Temperature leads, since heat drives the rest; then pressure, and then displacement.</summary>
    public static Framing Of(Scene scene, FieldVector state)
    {
        Box mesh = scene.Where(state, Field.Displacement, 0);
        (double Low, double High)[] ranges = scene.Ranges(state);
        Framing? first = null;
        for (int field = Field.Temperature; field >= 0; field--)
        {
            double size = Math.Max(-ranges[field].Low, ranges[field].High);
            if (!(size > scene.RoundOff.OfKind(field)))
                continue;
            Box active = scene.Where(state, field, 0.3 * size);
            Framing whole = Through(scene.Part.Dimension, mesh, active, scene.Where(state, field, 0.98 * size));
            if (CloseUp(whole.Whole, active) is { } close)
                return whole with { Close = close };
            first ??= whole;
        }
        return first ?? Through(scene.Part.Dimension, mesh, mesh, mesh);
    }

    /// <summary>
    /// The plane goes through the core and shows the most of the active region; other things being equal, it is upright.
    /// </summary>
    private static Framing Through(int dimension, Box mesh, Box active, Box core)
    {
        var centre = new Point3(Depth(0), Depth(1), Depth(2));
        int normal = active.Extent.X < 0.8 * active.Extent.Y ? 0 : 1;
        normal = dimension == 2 || active.Extent.Z < 0.7 * active.Extent[normal] ? 2 : normal;
        return new(new(mesh, normal, centre[normal]), null) { Core = centre };

        double Depth(int axis)
        {
            double inset = 1e-6 * mesh.Extent[axis], middle = (core.Low[axis] + core.High[axis]) / 2;

            // A core that touches one side of the mesh is most likely halved there by a plane of symmetry.
            var (atLow, atHigh) = (core.Low[axis] < mesh.Low[axis] + inset, core.High[axis] > mesh.High[axis] - inset);
            return atLow == atHigh ? middle : atLow ? mesh.Low[axis] + inset : mesh.High[axis] - inset;
        }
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
