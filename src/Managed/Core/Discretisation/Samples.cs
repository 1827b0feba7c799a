using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Discretisation;

/// <summary>A few parameters and times at which a case's formulas are tried before any run.</summary>
/// <param name="definition">The case.</param>
/// <param name="geometry">The parameters at which its mesh lies. Those that move the mesh are tried at no others.</param>
internal sealed class Samples(CaseDefinition definition, double[]? geometry = null)
{
    private readonly double[][] parameters =
    [
        .. new Func<Parameter, double>[] { each => each.Value, each => each.Low, each => each.High }.Select(
            choose => definition.Parameters.Select((parameter, index) =>
                geometry is not null && definition.Mesh.Move!.Parameters.Contains(index) ? geometry[index] : choose(parameter))
            .ToArray()),
    ];

    private readonly double[] times = [definition.Times[1], definition.Times[definition.Times.Length / 2], definition.Times[^1]];

    public double[] Nominal => parameters[0];

    /// <summary>
    /// Those that make a difference to something with this dependence, and those of a single solve, which may be any.
    /// </summary>
    public double[][] ParametersFor(Dependence dependence) => !dependence.HasFlag(Dependence.Parameters) ? [Nominal]
        : definition.Mesh.SolvedAt is { } solved ? [.. parameters, solved]
        : parameters;

    /// <summary>Up to so many of the numbers below a count, at even intervals.</summary>
    public static IEnumerable<long> Spread(long count, int most) =>
        Enumerable.Range(0, (int)Math.Min(count, most))
            .Select(index => count <= most ? index : (2L * index + 1) * count / (2 * most));

    /// <summary>Likewise, of some items.</summary>
    public static T[] Spread<T>(T[] items, int most) => [.. Spread(items.Length, most).Select(index => items[index])];

    /// <summary>Those that make a difference to something with this dependence.</summary>
    public (double[] Parameters, double Time)[] For(Dependence dependence) =>
    [
        .. from values in parameters.Take(dependence.HasFlag(Dependence.Parameters) ? parameters.Length : 1)
           from time in times.Take(dependence.HasFlag(Dependence.Time) ? times.Length : 1)
           select (values, time),
    ];

    /// <summary>
    /// Likewise, for something that needs a value only within a period. A time outside that gives way to its last.
    /// </summary>
    public (double[] Parameters, double Time)[] For(Dependence dependence, Period period) =>
    [
        .. from sample in For(dependence)
           let acting = period.At(sample.Parameters)
           let time = acting.Contains(sample.Time) ? sample.Time : Math.Min(acting.Until, times[^1])
           where acting.Contains(time) || !dependence.HasFlag(Dependence.Time)
           select (sample.Parameters, time),
    ];

    /// <summary>Whether a formula differs, at this point, from a weighted sum of others.</summary>
    public bool Differ(Formula formula, (double Factor, Formula Formula)[] sum, Point3 position) =>
        For(sum.Aggregate(formula.Dependence, (all, term) => all | term.Formula.Dependence)).Any(sample =>
        {
            double one = formula.Evaluate(sample.Parameters, position, sample.Time);
            double[] terms =
                [.. sum.Select(term => term.Factor * term.Formula.Evaluate(sample.Parameters, position, sample.Time))];
            return Math.Abs(one - terms.Sum()) > 1e-9 * (Math.Abs(one) + terms.Sum(Math.Abs)) + 1e-15;
        });
}
