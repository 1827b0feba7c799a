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

    /// <summary>
    /// A quarter of a tunnel: the surfaces core, ring and rock, and the curves inner, wall and outer. The rock's cells grow
    /// outwards to a square or a circle; the numbers are those along half an arc and along a radius.
    /// </summary>
    public static string Tunnel(double core, double wall, double outer, bool square, int around, int outwards) => $$"""
        Point(1) = {0, 0, 0}; r[] = {{{core}}, {{wall}}, {{outer}}};
        For i In {0:2}
            n = 10 * (i + 1); d = (i == 2 && {{(square ? 1 : 0)}}) ? r[i] : r[i] * Sqrt(0.5);
            Point(n) = {r[i], 0, 0}; Point(n + 1) = {d, d, 0}; Point(n + 2) = {0, r[i], 0};
            For j In {0:1}
                If (d == r[i])
                    Line(n + j) = {n + j, n + j + 1};
                Else
                    Circle(n + j) = {n + j, 1, n + j + 1};
                EndIf
            EndFor
            Transfinite Curve{n, n + 1} = {{around + 1}};
        EndFor
        For n In {10:20:10}
            For j In {0:2}
                Line(n + 5 + j) = {n + j, n + 10 + j};
            EndFor
            For j In {0:1}
                Curve Loop(n + j) = {n + 5 + j, n + 10 + j, -(n + 6 + j), -(n + j)}; Plane Surface(n + j) = {n + j};
                Transfinite Surface{n + j}; Recombine Surface{n + j};
            EndFor
        EndFor
        Line(1) = {1, 10}; Line(2) = {12, 1}; Curve Loop(1) = {1, 10, 11, 2}; Plane Surface(1) = {1};
        Transfinite Curve{1, 2, 15:17} = {{around / 2 + 1}};
        Transfinite Curve{25:27} = {{outwards + 1}} Using Progression (16 * {{outer / wall}})^(1 / {{outwards}});
        Physical Surface("core") = {1}; Physical Surface("ring") = {10, 11}; Physical Surface("rock") = {20, 21};
        Physical Curve("inner") = {10, 11}; Physical Curve("wall") = {20, 21}; Physical Curve("outer") = {30, 31};
        """;

    /// <summary>A column 1 m wide of the surfaces lower and upper, each of this height. Between them is joint.</summary>
    public static string TwoLayers(double height, int cells) => $$"""
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 2;
        a[] = Extrude {0, {{height}}, 0} { Curve{1}; Layers{{{cells}}}; Recombine; };
        b[] = Extrude {0, {{height}}, 0} { Curve{a[0]}; Layers{{{cells}}}; Recombine; };
        Physical Surface("lower") = {a[1]}; Physical Surface("upper") = {b[1]}; Physical Curve("joint") = {a[0]};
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
