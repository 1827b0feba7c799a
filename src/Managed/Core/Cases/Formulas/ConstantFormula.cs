using System.Globalization;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases.Formulas;

/// <summary>A number, or a formula that comes to one.</summary>
internal sealed class ConstantFormula(double value, Origin origin, string? text = null)
    : Formula(text ?? Spell(value), Dependence.None, origin)
{
    public double Value => value;

    public override string Canonical => Spell(value);

    /// <summary>The shortest text that reads back as the same number. Adding zero drops the sign of −0.</summary>
    public static string Spell(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) => value;

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) => default;
}
