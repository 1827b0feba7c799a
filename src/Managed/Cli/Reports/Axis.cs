namespace RomPetsc.Cli.Reports;

/// <summary>
/// What an axis shows. Data are in the SI <paramref name="Unit"/>; "s", "Pa" and "m" are rescaled to suit them.
/// </summary>
internal sealed record Axis(string Title, string Unit = "")
{
    /// <summary>Values that are not positive are left out of a logarithmic axis.</summary>
    public bool Log { get; init; }

    /// <summary>Ticks only at whole numbers.</summary>
    public bool Whole { get; init; }

    /// <summary>Values that the axis must reach, besides the data.</summary>
    public IReadOnlyList<double> Includes { get; init; } = [];

    /// <summary>Names of the positions 0, 1, ... from the top of a vertical axis, as for <see cref="Chart.Bars"/>.</summary>
    public IReadOnlyList<string>? Names { get; private init; }

    public static Axis Categories(IEnumerable<string> names) => new("") { Names = [.. names] };

    /// <summary>Logarithmic when half of the steps would otherwise crowd into the first twentieth of the axis.</summary>
    public static Axis Time(IReadOnlyList<double> times) =>
        new("Time", "s") { Log = times.Count > 4 && times[0] >= 0 && times[times.Count / 2] < times[^1] / 20 };
}
