using RomPetsc.Numerics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>A box seen along one axis, and the plane across that axis at which a 3D mesh is cut.</summary>
internal sealed record View(Box Window, int Normal, double Depth)
{
    public int Across => Normal == 0 ? 1 : 0;

    public int Up => Normal == 2 ? 1 : 2;

    /// <summary>The picture's height over its width. A very slender window is stretched.</summary>
    public double Aspect => Math.Clamp(TrueAspect, 0.25, 2);

    public bool IsStretched => Aspect != TrueAspect;

    private double TrueAspect => Window.Extent[Up] / Window.Extent[Across];

    /// <summary>The one view of a 2D mesh, or in 3D a slice across each axis through a point.</summary>
    public static View[] Through(Point3 point, Box window, int dimension) =>
        [.. (dimension == 2 ? (int[])[2] : [0, 1, 2]).Select(normal => new View(window, normal, point[normal]))];

    /// <summary>A point's place as shares of the picture's width and height, from its top left corner.</summary>
    public (double X, double Y) Place(Point3 point) =>
        ((point[Across] - Window.Low[Across]) / Window.Extent[Across], (Window.High[Up] - point[Up]) / Window.Extent[Up]);

    public bool Shows(Point3 point) => Place(point) is var (x, y) && Math.Max(Math.Abs(x - 0.5), Math.Abs(y - 0.5)) < 0.5 + 1e-6;

    /// <summary>The width and height of a picture whose longer side is given.</summary>
    public (double Width, double Height) Fit(double side) => Aspect > 1 ? (side / Aspect, side) : (side, side * Aspect);
}
