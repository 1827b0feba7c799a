using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>Finds impossible values, and likely slips of unit, without the mesh.</summary>
internal static class CaseChecks
{
    /// <summary>
    /// With up to this many varying parameters every corner is tried; with more, as many corners drawn at random.
    /// </summary>
    private const int MostForAllCorners = 8;
    private const int InteriorPoints = 128;

    /// <summary>Away from the parameters' own values, loads are tried at no more steps than this.</summary>
    private const int StepsInSweep = 500;

    /// <summary>Throws an <see cref="InputException"/> if the case is impossible at these values of its parameters.</summary>
    /// <param name="definition">A case that has been read.</param>
    /// <param name="parameters">One value for each parameter, within its range or not.</param>
    /// <param name="dimension">The mesh's, if known; otherwise it is inferred from the case's lists.</param>
    public static void CheckAt(CaseDefinition definition, double[] parameters, int? dimension = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(parameters.Length, definition.Parameters.Count);
        var findings = new Findings();
        for (int i = 0; i < parameters.Length; i++)
        {
            var (parameter, value) = (definition.Parameters[i], parameters[i]);
            if (!double.IsFinite(value))
            {
                findings.Error(
                    parameter.Origin, $"The parameter {parameter.Name} is {Wording.Of(value)}.", "Give it a finite number.");
            }
        }
        findings.ThrowIfErrors();
        new ValueChecker(definition, dimension, findings).Check(parameters, TimesToTry(definition));
        findings.ThrowIfErrors();
    }

    /// <summary>Checks at the parameters' own values, at the corners of their ranges, and at seeded points between.</summary>
    public static void CheckRanges(CaseDefinition definition, Findings findings, int? dimension = null)
    {
        IReadOnlyList<Parameter> parameters = definition.Parameters;
        double[] point = [.. parameters.Select(parameter => parameter.Value)];
        var checker = new ValueChecker(definition, dimension, findings);
        double[] all = TimesToTry(definition);
        checker.Check(point, all);

        int[] varying = [.. Enumerable.Range(0, point.Length).Where(i => parameters[i].Varies)];
        if (varying.Length == 0)
            return;
        checker.BeginSweep();
        int last = all.Length - 1, steps = Math.Min(last, StepsInSweep);
        double[] times = [0, .. Enumerable.Range(1, steps).Select(i => all[(long)i * last / steps])];
        var random = new Random(1);
        int corners = 1 << Math.Min(varying.Length, MostForAllCorners);
        for (int trial = 0; trial < corners + InteriorPoints; trial++)
        {
            for (int i = 0; i < varying.Length; i++)
                point[varying[i]] = parameters[varying[i]].At(trial < corners ? End(trial, i) : random.NextDouble());
            checker.Check(point, times);
        }

        // The first corner has every parameter low, and the last every one high.
        int End(int corner, int i) => i < MostForAllCorners || corner == 0 || corner == corners - 1
            ? (corner >> (i % MostForAllCorners)) & 1
            : random.Next(2);
    }

    /// <summary>Steps that the program chooses may end anywhere.</summary>
    private static double[] TimesToTry(CaseDefinition definition) => definition.Time.Tolerance is null
        ? definition.Times
        : TimeGrid.Merge(definition.Times, Enumerable.Range(1, 99).Select(percent => percent * definition.Times[^1] / 100)
            .Concat(definition.Timeline.Breakpoints(definition.OwnValues).Select(each => each.Time)));

    public static void WarnOfUnusedParameters(CaseDefinition definition, Findings findings)
    {
        HashSet<int> used =
        [
            .. CaseValue.All(definition).SelectMany(value => value.Formula.ParametersUsed),
            .. definition.Periods.SelectMany(period => period.Bounds)
                .SelectMany(bound => (bound.Moving as MovingTime)?.Formula.ParametersUsed ?? []),
            .. definition.Quantities.SelectMany(quantity => quantity.ParametersUsed),
        ];
        foreach (Parameter parameter in definition.Parameters.Where((_, index) => !used.Contains(index)))
        {
            findings.Warn(
                parameter.Origin,
                $"No value depends on the parameter {parameter.Name}.",
                $"Use it in a formula, as in young_modulus = \"{parameter.Name}\", or remove it.");
        }
    }
}
