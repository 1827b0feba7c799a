using MathNet.Numerics.Distributions;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Reduced;
using RomPetsc.Tests.Cases;

namespace RomPetsc.Tests.Reduced;

public class ErrorRegressionTests
{
    [Fact]
    public void It_follows_a_trend_and_covers_the_scatter_about_it_at_fresh_points()
    {
        CaseDefinition definition = CaseText.Read(CaseText.Sound);
        var random = new Random(1);
        (double[] Parameters, double[] Errors) Draw() => 4e9 * (1 + random.NextDouble()) is var modulus
            ? ([modulus], [3 - modulus / 1e9 + Normal.Sample(random, 0, 0.1) * (0.5 + 6 * Math.Pow(modulus / 4e9 - 1.5, 2))])
            : default;

        var regression = ErrorRegression.Fit(definition, [.. Enumerable.Range(0, 100).Select(_ => Draw())]);

        double Estimate(double[] parameters) => regression.At(new CaseInstance(definition, parameters))[0];
        // 95 % of normal scatter lies below 1.645 deviations, and the scatter is twice as wide at the ends.
        Assert.Equal(1 + 2 * 0.1645, Estimate([4e9]), 0.08);
        Assert.Equal(5 + 2 * 0.1645, Estimate([8e9]), 0.08);
        Assert.InRange(
            Enumerable.Range(0, 1000).Select(_ => Draw()).Count(each => Estimate(each.Parameters) < -each.Errors[0]), 20, 90);
    }
}
