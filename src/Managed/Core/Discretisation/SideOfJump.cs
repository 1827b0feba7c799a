using RomPetsc.Cases;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>Where a formula of the place jumps on the border of a cell, an output point must read it on its own side.</summary>
internal static class SideOfJump
{
    // The fraction of the way to the cell's centre by which such a point is moved.
    private const double Step = 1e-7;

    // A smooth formula changes alike over two such steps. Over the first, one that jumps changes by this many times more.
    private const double LeastRatio = 1000;

    /// <summary>Those that a material's points read: its start and its properties.</summary>
    public static Formula[] FormulasOf(MaterialDefinition material) =>
    [
        .. material.Properties.Values.SelectMany(each => each).Concat(material.Start.Stress ?? [])
            .Append(material.Start.Pressure).Append(material.Start.Temperature).Distinct()
            .Where(formula => (formula.Dependence & ~Dependence.Parameters) == Dependence.Position),
    ];

    /// <summary>The position itself, unless one of the formulas jumps there.</summary>
    public static Point3 Position(Formula[] formulas, double[] parameters, Point3 position, Point3 centre)
    {
        Point3 step = Step * (centre - position);
        return Array.Exists(formulas, Jumps) ? position + step : position;

        bool Jumps(Formula formula)
        {
            double on = formula.Evaluate(parameters, position), near = formula.Evaluate(parameters, position + step);
            double beyond = formula.Evaluate(parameters, position + 2 * step);
            return Math.Abs(near - on) > LeastRatio * Math.Abs(beyond - near) + Step * Math.Abs(on);
        }
    }
}
