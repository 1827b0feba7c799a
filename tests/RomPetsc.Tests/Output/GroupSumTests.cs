using RomPetsc.Tests.Verification;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Output;

/// <summary>Means, integrals, periods and lines, where the temperature is known in closed form.</summary>
public sealed class GroupSumTests(ITestOutputHelper output) : VerificationTest(output)
{
    [SkippableTheory]
    [InlineData(2, false, 0)]
    [InlineData(2, true, 2)]
    [InlineData(3, false, 0)]
    public void Sums_and_lines_follow_a_moved_mesh(int dimension, bool axisymmetric, int ranks)
    {
        // The block is 2.5 m wide, 1 m high and 1 m deep, and T = 300 + 10 y.
        const double Width = 2.5;
        string mesh = Mesh(
            Geometries.Square(3) + (dimension == 3 ? "Extrude {0, 0, 1} { Surface{1}; Layers{2}; }" : ""), $"-{dimension}");
        Solution solved = Solve(new Problem(mesh, new Rock(), $$"""
            all = { pressure = 0, displacement_x = 0, displacement_y = 0{{(dimension == 3 ? ", displacement_z = 0" : "")}} }
            ymin = { temperature = 300 }
            ymax = { temperature = 310 }
            [parameters]
            width = 4
            [mesh.move]
            x = "width * x"
            [lines.up]
            from = {{Problem.List(new(0.1, 0, 0.5), dimension)}}
            to = {{Problem.List(new(0.4, 1, 0.5), dimension)}}
            points = 5
            [quantities]
            mean = { field = "T", group = "all", over = "mean" }
            whole = { field = "T", group = "all", over = "integral" }
            side = { field = "T", group = "xmax", over = "integral" }
            top = { field = "(T - 300) * x", group = "ymax", over = "mean" }
            square = { field = "(T - 300)^2", group = "all", over = "mean" }
            """)
        { Dimension = dimension, Axisymmetric = axisymmetric, Ranks = ranks }, "--set", $"width={Width}");

        Within(1e-7, "mean", solved.Quantity("mean") - 300, 5);
        Within(1e-7, "integral", solved.Quantity("whole"), 305 * (axisymmetric ? Math.PI * Width * Width : Width));
        Within(1e-7, "integral over facets", solved.Quantity("side"), 305 * (axisymmetric ? 2 * Math.PI * Width : 1));
        Within(1e-7, "mean over facets", solved.Quantity("top"), 10 * Width * (axisymmetric ? 2.0 / 3 : 0.5));
        Within(1e-7, "mean of a formula", solved.Quantity("square"), 100.0 / 3);
        Assert.Null(solved.Summary["quantities"]["mean"]["position"]);

        var last = Lines.In(Directory.GetDirectories(Scratch.Folder, "results*").Single(), "up")[^5..];
        Within(1e-7, "line, T", Error(last.Select((row, point) => (row["T"] - 300, 2.5 * point))));
        Within(1e-12, "line, x", Error(last.Select((row, point) => (row["x"], Width * (0.1 + 0.075 * point)))));
        Within(1e-12, "line, distance", Error(last.Select((row, point) => (row["distance"], 1.25 * point / 4))));
    }

    [SkippableFact]
    public void A_sum_counts_what_is_there_at_the_time_and_each_facet_once()
    {
        // The lower square is there until 3 s and the upper one from 1 s, so the joint has two materials in between.
        string mesh = Mesh("""
            Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 1, 0}; Point(4) = {0, 1, 0};
            Point(5) = {2, 4, 0}; Point(6) = {0, 4, 0};
            Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
            Line(5) = {3, 5}; Line(6) = {5, 6}; Line(7) = {6, 4};
            Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Curve Loop(2) = {-3, 5, 6, 7}; Plane Surface(2) = {2};
            Physical Surface("lower") = {1}; Physical Surface("upper") = {2}; Physical Curve("joint") = {3};
            Physical Surface("both") = {1, 2};
            Mesh.MeshSizeMin = 1;
            """);
        string material = new Rock().Tables[new Rock().Tables.IndexOf("[materials.all]")..];
        string quantities = string.Concat(
            from time in (int[])[1, 2, 4]
            from place in (string[])["both", "joint", "xmax"]
            select $"{place}{time} = {{ field = 'T', group = '{place}', over = 'integral', from = {time}, until = {time} }}\n");
        Solution solved = Solve(new Problem(mesh, new Rock { More = "groups = \"lower\"\nuntil = 3" }, $$"""
            both = { pressure = 0, displacement_x = 0, displacement_y = 0, temperature = 300 }
            {{material.Replace("[materials.all]", "[materials.upper]\nfrom = 1")}}
            [quantities]
            {{quantities}}
            after = { field = "T", group = "both", over = "integral", from = 3 }
            """)
        { Time = "times = [1, 2, 3, 4]", Ranks = 2 });

        (string Name, double Measure)[] expected =
        [
            ("both1", 2), ("both2", 8), ("both4", 6), ("joint1", 2), ("joint2", 2), ("joint4", 2), ("xmax1", 1), ("xmax2", 4),
            ("xmax4", 3),
        ];
        Assert.All(expected, each => Assert.Equal(each.Measure, solved.Quantity(each.Name) / 300, 1e-9));
        string warning = solved.Summary["warnings"].AsArray().Select(each => (string)each).Single(text => text.Contains("jump"));
        Assert.Matches("'after' peaks where its period begins.*end of the step, 4 s", warning);
    }

    [SkippableTheory]
    [InlineData("tolerance = 1e-4", 2e-3)]
    [InlineData("steps = 30", 0.1)]
    public void A_peak_is_sought_only_in_its_period_and_knows_its_error(string steps, double limit)
    {
        Solution solved = Solve(new Problem(Mesh(Geometries.Square(1)), new Rock(), """
            all = { pressure = 0, displacement_x = 0, displacement_y = 0, temperature = "300 + 10 * sin(t) * exp(-t / 5)" }
            [parameters]
            start = 1
            [quantities]
            second = { field = "T", group = "all", over = "mean", from = 4 }
            falling = { field = "T", group = "all", from = "start", until = 6 }
            rising = { field = "T", probe = "0", until = 0.7 }
            lowest = { field = "T", probe = "0", peak = "min", from = 0.4, until = 3.3 }
            root = { field = "sqrt(T - 300)", group = "all", over = "mean" }
            """, new RomPetsc.Numerics.Point3(0.5, 0.5, 0))
        { Time = $"end = 9\n{steps}" }, "--set", "start=2.2");

        Assert.Contains(solved.Summary["warnings"].AsArray(), each => ((string)each).Contains("of 'root' is no number"));
        foreach (var (name, time) in
            new[] { ("second", 2 * Math.PI + Math.Atan(5)), ("falling", 2.2), ("rising", 0.7), ("lowest", 3.3) })
        {
            var found = solved.Summary["quantities"][name];
            double error = Math.Abs((double)found["value"] - 300 - 10 * Math.Sin(time) * Math.Exp(-time / 5));
            Within(limit, $"{name}, in K", error);
            Assert.InRange(error, 0, 2 * (double)found["time_error"] + 1e-9);
            Assert.Equal(time, (double)found["time"], name == "second" ? 0.16 : 1e-12);
        }
    }
}
