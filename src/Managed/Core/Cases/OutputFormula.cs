using RomPetsc.Cases.Formulas;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Cases;

/// <summary>What a quantity watches, as a formula of the outputs at a point and of the stresses that follow from them.</summary>
internal sealed class OutputFormula(Expression formula)
{
    // The state variables that are no outputs.
    private static readonly int[] Derived =
        [.. Enumerable.Range(0, StateVariable.Count).Where(each => !PointOutputs.Names.Contains(StateVariable.Names[each]))];

    private readonly int[] read = [.. formula.VariablesUsed.Order()];

    /// <summary>Stands for any formula among the <see cref="PointOutputs"/>. It has no kind and no known unit.</summary>
    public static int Output => PointOutputs.Count;

    /// <summary>The variables that such a formula may name.</summary>
    public static IReadOnlyList<string> Names { get; } =
        [.. PointOutputs.Names, .. Derived.Select(variable => StateVariable.Names[variable])];

    public Formula Formula => formula;

    /// <summary>The places among the <see cref="Names"/> of those that it reads, ascending.</summary>
    public IReadOnlyList<int> Reads => read;

    /// <summary>Likewise, but "temperature" and "pressure" count as the outputs T and p, which they stand for.</summary>
    public IReadOnlyList<int> Outputs { get; } = [.. formula.VariablesUsed.Select(AsOutput).Distinct()];

    /// <summary>Whether it reads anything that only a material with pores has.</summary>
    public bool NeedsPores { get; } = formula.VariablesUsed.Select(AsOutput).Any(PointOutputs.IsOfPores);

    /// <summary>At the point that starts these rows of <see cref="PointOutputs"/>.</summary>
    public double Evaluate(ReadOnlySpan<double> rows, int stride, double[] parameters, Point3 position, double time)
    {
        Span<double> variables = stackalloc double[Names.Count], state = stackalloc double[StateVariable.Count];
        if (read[^1] >= PointOutputs.Count)
            SetState(rows, stride, state);
        foreach (int index in read)
        {
            variables[index] =
                index < PointOutputs.Count ? PointOutputs.Read(rows, stride, index) : state[Derived[index - PointOutputs.Count]];
        }
        return formula.Evaluate(parameters, position, time, variables);
    }

    private static int AsOutput(int variable) => variable < PointOutputs.Count ? variable
        : Derived[variable - PointOutputs.Count] switch
        {
            StateVariable.Temperature => PointOutputs.Temperature,
            StateVariable.Pressure => PointOutputs.Pressure,
            _ => variable,
        };

    private static void SetState(ReadOnlySpan<double> rows, int stride, Span<double> state)
    {
        Span<double> total = stackalloc double[Symmetric.Parts.Count];
        for (int part = 0; part < total.Length; part++)
            total[part] = rows[(PointOutputs.TotalStress + part) * stride];
        state[StateVariable.Temperature] = rows[PointOutputs.Temperature * stride];
        state[StateVariable.Pressure] = rows[PointOutputs.Pressure * stride];
        StateVariable.SetStresses(total, rows[PointOutputs.EffectiveStress * stride] - total[0], state);
    }
}
