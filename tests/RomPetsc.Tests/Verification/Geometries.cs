namespace RomPetsc.Tests.Verification;

/// <summary>Gmsh geometries. Those without groups are used through the reserved names, such as xmin.</summary>
internal static class Geometries
{
    public const string Quadrilaterals = "Recombine Surface{1};";

    /// <summary>Names the sides of a <see cref="Rectangle"/>.</summary>
    public const string NamedSides = """
        Physical Curve("bottom") = {1}; Physical Curve("right") = {2}; Physical Curve("top") = {3}; Physical Curve("left") = {4};
        Physical Surface("rock") = {1};
        """;

    /// <summary>A quarter of the ring between the radii 1 and 2.</summary>
    public const string Ring = """
        Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {0, 2, 0}; Point(4) = {0, 1, 0}; Point(5) = {0, 0, 0};
        Line(1) = {1, 2}; Circle(2) = {2, 5, 3}; Line(3) = {3, 4}; Circle(4) = {4, 5, 1};
        Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
        Transfinite Curve{1, 3} = 6; Transfinite Curve{2, 4} = 9; Transfinite Surface{1};
        Physical Curve("cuts") = {1, 3}; Physical Curve("outer") = {2}; Physical Curve("inner") = {4};
        Physical Surface("rock") = {1};
        """;

    /// <summary>Surface 1, from the origin, cut into a regular grid of triangles.</summary>
    public static string Rectangle(double width, double height, int across, int up) => Outline(width, height)
        + $"Transfinite Curve{{1, 3}} = {across + 1}; Transfinite Curve{{2, 4}} = {up + 1}; Transfinite Surface{{1}};\n";

    public static string Square(int divisions) => Rectangle(1, 1, divisions, divisions);

    /// <summary>Surface 1, from point 1 at the origin, left to Gmsh to cut.</summary>
    public static string Outline(double width, double height) => $$"""
        Point(1) = {0, 0, 0}; Point(2) = {{{width}}, 0, 0}; Point(3) = {{{width}}, {{height}}, 0}; Point(4) = {0, {{height}}, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};

        """;

    /// <summary>The unit cube in regular tetrahedra.</summary>
    public static string Cube(int divisions) =>
        Square(divisions) + $"Extrude {{0, 0, 1}} {{ Surface{{1}}; Layers{{{divisions}}}; }}";
}
