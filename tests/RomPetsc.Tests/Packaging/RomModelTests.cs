using System.Reflection;
using System.Runtime.Loader;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Packaging;

public sealed class RomModelTests
{
    private static readonly RomModel Model = RomModel.Load(FixtureTests.FirstModel);

    [Fact]
    public void A_model_describes_itself()
    {
        Assert.Equal(
            [("power", 100, 60, 140), ("k", 2e-19, 2e-19, 2e-19)],
            Model.Parameters.Select(parameter => (parameter.Name, parameter.Value, parameter.Low, parameter.High)));
        Assert.Equal(["salt", "joint", "tail"], Model.Probes);
        Assert.Equal(["hottest", "tension", "surge"], Model.Quantities);
        Assert.Equal((13, 1.2e6, 1e-2, true), (Model.Times.Count, Model.Times[^1], Model.Tolerance, Model.ReachedTolerance));
    }

    [Fact]
    public void Columns_and_peaks_are_found_by_name()
    {
        using var scratch = new Scratch();
        RomPrediction prediction = Model.Predict(Power(120));
        prediction.WriteProbes(scratch["probes.csv"]);

        var written = Results.Of(scratch["probes.csv"]);
        written.AssertProbesNear(Results.Of(Path.Combine(Path.GetDirectoryName(FixtureTests.FirstModel), "predicted.csv")), 1e-3);
        Assert.Equal(written.Probes.Keys.Skip(1), Model.Columns);
        Assert.All(Model.Columns, name => Assert.Equal(written.Probes[name], prediction.Column(name)));
        double[] pressure = prediction.Column("salt.p");
        QuantityPeak surge = prediction.Quantities["surge"];
        Assert.Equal((pressure.Max(), prediction.Times[Array.IndexOf(pressure, pressure.Max())]), (surge.Value, surge.Time));
        Assert.Equal((120, 2e-19), (prediction.Parameters["power"], prediction.Parameters["k"]));
        Assert.Contains("salt.p", Assert.Throws<InputException>(() => prediction.Column("sallt.p")).Message);
    }

    [Fact]
    public void Threads_that_share_a_model_get_the_results_of_one()
    {
        static double[] Run(int index) => Model.Predict(Power(60 + index)).Column("salt.p");
        var together = new double[64][];

        System.Threading.Tasks.Parallel.For(0, together.Length, index => together[index] = Run(index));

        Assert.Equal(Enumerable.Range(0, together.Length).Select(Run), together);
    }

    [Fact]
    public void Extrapolation_must_be_asked_for_and_is_marked()
    {
        Assert.Contains("extrapolate: true", Assert.Throws<InputException>(() => Model.Predict(Power(150))).Message);
        Assert.True(Model.Predict(Power(150), extrapolate: true).IsExtrapolated);
        Assert.False(Model.Predict(Power(140), extrapolate: true).IsExtrapolated);
    }

    [Fact]
    public void Every_bad_parameter_is_named()
    {
        var given = new Dictionary<string, double> { ["powr"] = 1, ["k"] = double.NaN, ["power"] = 70, ["POWER"] = 80 };

        string message = Assert.Throws<InputException>(() => Model.Predict(given, extrapolate: true)).Message;

        Assert.All(
            ["no parameter 'powr'", "k is not a finite number", "power is given twice"], text => Assert.Contains(text, message));
    }

    [Fact]
    public void Predicting_does_not_even_load_the_bindings()
    {
        var context = new OwnCopies();
        Type type = context.LoadFromAssemblyName(typeof(RomModel).Assembly.GetName()).GetType(typeof(RomModel).FullName);

        object model = type.GetMethod(nameof(RomModel.Load)).Invoke(null, [FixtureTests.FirstModel]);
        type.GetMethod(nameof(RomModel.Predict)).Invoke(model, [null, false]);

        Assert.Equal(
            ["RomPetsc.Core", "RomPetsc.Library", "RomPetsc.Output"],
            context.Assemblies.Select(assembly => assembly.GetName().Name).Order());
    }

    private static Dictionary<string, double> Power(double power) => new() { ["power"] = power };

    /// <summary>Loads our assemblies anew, since other tests have loaded them all.</summary>
    private sealed class OwnCopies : AssemblyLoadContext
    {
        protected override System.Reflection.Assembly Load(AssemblyName assemblyName) =>
            assemblyName.Name.StartsWith("RomPetsc", StringComparison.Ordinal)
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, assemblyName.Name + ".dll"))
                : null;
    }
}
