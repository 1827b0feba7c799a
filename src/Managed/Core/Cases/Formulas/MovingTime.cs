using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>A <c>from</c> or an <c>until</c> that is a formula of the parameters, with its dotted key.</summary>
internal sealed record MovingTime(string Key, Formula Formula) : IMovingTime
{
    public string Canonical => Formula.Canonical;

    public double At(ReadOnlySpan<double> parameters) => Formula.Evaluate(parameters);
}
