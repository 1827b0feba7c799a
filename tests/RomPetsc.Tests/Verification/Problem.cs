using RomPetsc.Numerics;

namespace RomPetsc.Tests.Verification;

/// <summary>A case of one rock. Its probes are named by their index.</summary>
internal sealed record Problem(string Mesh, Rock Rock, string Conditions, params Point3[] Probes)
{
    public const double Kelvin = 300;

    /// <summary>One step so long that all flow has settled.</summary>
    public const string Steady = "times = [1e20]";

    /// <summary>Leaves the skeleton alone to be solved for.</summary>
    public const string DrainedAndIsothermal = "all = { pressure = 0, temperature = 300 }";

    public int Dimension { get; init; } = 2;

    public int Order { get; init; } = 2;

    /// <inheritdoc cref="Support.Tool.Ranks"/>
    public int Ranks { get; init; }

    public bool Axisymmetric { get; init; }

    public double Gravity { get; init; }

    public string Time { get; init; } = Steady;

    public string Pressure { get; init; } = "0";

    public string Temperature { get; init; } = $"{Kelvin}";

    public string Stress { get; init; } = "0";

    /// <summary>Further tables.</summary>
    public string More { get; init; } = "";

    public string Text => $"""
        gravity = {List(new(0, -Gravity, 0))}
        [mesh]
        file = '{Mesh}'
        order = {Order}
        axisymmetric = {(Axisymmetric ? "true" : "false")}
        [time]
        {Time}
        {Rock.Tables}
        [initial]
        pressure = "{Pressure}"
        temperature = "{Temperature}"
        stress = {Stress}
        [boundaries]
        {Conditions}
        [probes]
        {string.Join('\n', Probes.Select((probe, index) => $"{index} = {List(probe)}"))}
        {More}
        """;

    public static string List(Point3 vector, int dimension) =>
        $"[{string.Join(", ", Enumerable.Range(0, dimension).Select(axis => vector[axis]))}]";

    /// <summary>The keys that prescribe u = (gradient) x, given the gradient's rows.</summary>
    public static string Displacement(Point3[] gradient, int dimension) => string.Join(", ", Enumerable.Range(0, dimension)
        .Select(axis => $"displacement_{"xyz"[axis]} = \"{Linear(gradient[axis], dimension)}\""));

    public static string Linear(Point3 gradient, int dimension) =>
        string.Join(" + ", Enumerable.Range(0, dimension).Select(axis => $"({gradient[axis]}) * {"xyz"[axis]}"));

    /// <summary>Seeded points in the unit square or cube.</summary>
    public static Point3[] Scatter(int count, int dimension)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(
            _ => new Point3(random.NextDouble(), random.NextDouble(), dimension == 3 ? random.NextDouble() : 0))];
    }

    private string List(Point3 vector) => List(vector, Dimension);
}
