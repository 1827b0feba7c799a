using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>A force on a material that is dug out: zero while that is there, then its support's share of the last.</summary>
internal sealed class SupportedLoad(Formula load, Period period, Formula support)
    : Formula(load.Text, load.Dependence | support.Dependence | Dependence.Time, load.Origin)
{
    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        period.At(parameters) is var there && there.HasEndedBy(time)
            && support.Evaluate(parameters, time: time) is not 0 and var share
            ? share * load.Evaluate(parameters, position, there.Until)
            : 0;

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) => default;
}
