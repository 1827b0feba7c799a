using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Numerics;

namespace RomPetsc.Tests.Cases;

public class FormulaTests
{
    private static readonly double[] Values = [2, 3, 5, 7];

    public static TheoryData<string> Calls => [.. Operations.Functions.Select(function => function.Key switch
    {
        "acosh" => "acosh(1 + x * y + z)",
        _ when Operations.Operands(function.Value) == 1 => $"{function.Key}(x * y + z / 3)",
        _ => $"{function.Key}(x * y + 1, z - x / 7)",
    }).Concat(["-(x - 2)^2 / y", "x^y + sqrt(t) * z", "E * x - K * y"])];

    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("8 / 4 / 2 - 1 - 1", -1)]
    [InlineData("-2^2", -4)]
    [InlineData("-E^2", -4)]
    [InlineData("2^3**2", 512)]
    [InlineData("E^-1 * 4", 2)]
    [InlineData(".5e1 + 2. + 1E-1 − 1", 6.1)]
    [InlineData("e * k + K", 11)]
    [InlineData("T * 10 + t", 74)]
    [InlineData("x + 10 * Y + 100 * z", 321)]
    [InlineData("LN(Exp(2)) + log(1) + log10(1000) + cos(PI)", 4)]
    [InlineData("min(4, k, 9, E) + max(x, y, z)", 5)]
    [InlineData("step(t - 4) + 10 * step(t - 3) + mod(-1, 3)", 12)]
    [InlineData("atan2(x, 0) / pi", 0.5)]
    [InlineData("erf(1) + 2 * erfc(1)", 1.157299207050285)]
    public void Formulas_have_their_usual_values(string text, double expected) =>
        Assert.Equal(expected, Parse(text).Evaluate(Values, new Point3(1, 2, 3), time: 4), 1e-14);

    [Theory]
    [InlineData("", "ends where a value")]
    [InlineData("(1 + 2", "left open")]
    [InlineData("2 x", "Write * to multiply")]
    [InlineData("E(1)", "Write * to multiply")]
    [InlineData("0,3", "Decimals take a point")]
    [InlineData("1.2.3", "not a finite number")]
    [InlineData("1e999", "not a finite number")]
    [InlineData("sqr(2)", "Did you mean 'sqrt'?")]
    [InlineData("exp(1, 2)", "takes one value")]
    [InlineData("max(1)", "two or more")]
    [InlineData("e^(-t)", "Write exp(a)")]
    [InlineData("t > 1", "step(a)")]
    [InlineData("System.IO.File.Delete(1)", "'System' is not known")]
    public void Bad_formulas_are_explained(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Parse(text)).Message);

    [Fact]
    public void A_capital_T_is_not_taken_for_time() =>
        Assert.Contains(
            "temperature", Assert.Throws<InputException>(() => FormulaParser.Parse("T - 293", [], Dependence.Time)).Message);

    [Theory]
    [InlineData("step(sqrt(-x))")]
    [InlineData("sign(sqrt(-x))")]
    [InlineData("max(0, sqrt(-x))")]
    [InlineData("sqrt(-x)^0")]
    [InlineData("erf(sqrt(-x))")]
    public void An_undefined_part_is_never_hidden(string text) =>
        Assert.Equal(double.NaN, Parse(text).Evaluate(Values, Point3.Axis(0)));

    [Theory]
    [MemberData(nameof(Calls))]
    public void Gradients_equal_central_differences(string text)
    {
        const double Step = 1e-6;
        Formula formula = Parse(text);
        var at = new Point3(0.3, 0.7, 0.55);
        for (int axis = 0; axis < 3; axis++)
        {
            Point3 shift = Step * Point3.Axis(axis);
            double difference = (formula.Evaluate(Values, at + shift) - formula.Evaluate(Values, at - shift)) / (2 * Step);
            Assert.Equal(difference, formula.Gradient(Values, at)[axis], 1e-8);
        }
    }

    [Fact]
    public void Long_chains_work_and_deep_nests_are_refused()
    {
        Assert.Equal(10_000, Parse(string.Join('+', Enumerable.Repeat("E", 5000))).Evaluate(Values));
        foreach (string piece in new[] { "(", "-", "E^", "abs(" })
        {
            Assert.Contains(
                "deeper", Assert.Throws<InputException>(() => Parse(string.Concat(Enumerable.Repeat(piece, 2000)))).Message);
        }
        Assert.Contains("longer", Assert.Throws<InputException>(() => Parse(new string('1', 10_001))).Message);
    }

    [Fact]
    public void Evaluation_allocates_nothing()
    {
        Formula formula = Parse("E * exp(-t / k) + erf(x) * max(y, z)");
        double Use() => formula.Evaluate(Values, Point3.Axis(1), 2) + formula.Gradient(Values, Point3.Axis(1)).X;
        double first = Use();
        long before = GC.GetAllocatedBytesForCurrentThread();
        double second = Use();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(first, second);
    }

    private static Formula Parse(string text) =>
        FormulaParser.Parse(text, ["E", "k", "K", "T"], Dependence.Parameters | Dependence.Position | Dependence.Time);
}
