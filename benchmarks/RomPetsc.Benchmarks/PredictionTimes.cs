using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Reduced.Online;

namespace RomPetsc.Benchmarks;

/// <summary>A warm prediction, and its kernels against what the processor can do.</summary>
internal static class PredictionTimes
{
    public static JsonObject Measure(string path)
    {
        using var file = new ModelFile(path);
        ReducedModel model = file.Model;
        List<double[]> samples = new ParameterSamples(model.Case.Parameters).Inside(16, new Random(1));
        Predictor whole = new(model), bare = new(model, estimateError: false);

        // The kernels are those of the first window, which needs no replay.
        TimeWindow window = model.Windows[0];
        ModeLayout layout = window.Basis.Layout;
        ProjectionTables<float> tables = window.Tables<float>(model.Case);
        var equations = new ProjectedResidual<float>(tables, new(), lawsMayRound: true);
        Trajectory trajectory = whole.Run(samples[0]).Trajectory;
        FieldVector rest = new(layout.OfState), state = new(layout.OfState);
        tables.Rotation.Apply(window.Basis.ToLocal(trajectory.States)[1], state.Values);
        equations.Start(
            new InitialTangents(new CaseInstance(model.Case, samples[0]), model.Strains), trajectory.InitialDisplacement);
        equations.BeginStage(model.Grid.Stages[1], rest.Values, rest.Values);

        // Only the products with the modes are counted; the law's arithmetic takes time but earns nothing.
        int size = layout.StateSize;
        var jacobian = new BlockInverse<float>(layout.Modes[Field.Displacement], size - layout.Modes[Field.Displacement]);
        double Entries(Func<RuleTables<float>, ModeTable<float>[]> some) =>
            tables.Batches.SelectMany(some).Sum(table => (double)table.Modes * table.Columns);
        double interpolated = Entries(batch => batch.Trial);

        // An exact stress does not enter the tangent. Of the rest, only the values of p and T answer the strain.
        double inTangent = tables.Batches.Sum(batch => batch.Tests
            .Where(test => Field.Evolves(test.Field) || !batch.Places.HasExactStress)
            .Sum(test => (double)test.Modes * (test.Columns * (size - layout.Modes[Field.Displacement])
                + (Field.Evolves(test.Field) ? batch.Places.Points : test.Columns) * layout.Modes[Field.Displacement])));
        double[] seconds = Clock.Seconds(
            () => samples.ForEach(sample => whole.Run(sample)),
            () => samples.ForEach(sample => bare.Run(sample)),
            () => equations.Evaluate(state),
            () => equations.Jacobian(state, equations.Weight, jacobian.Left, jacobian.Right),
            () => Lanes<float>.Run(default(FusedPeak)));
        return new JsonObject
        {
            ["seconds"] = seconds[0] / samples.Count,
            ["seconds_without_estimate"] = seconds[1] / samples.Count,
            ["residuals"] = whole.Work.Residuals,
            ["jacobians"] = whole.Work.Jacobians,
            ["residual"] = Rate(interpolated + Entries(batch => batch.Tests) + size * size, seconds[2]),
            ["tangent"] = Rate(interpolated + inTangent, seconds[3]),
            ["peak"] = Rate(FusedPeak.Chains * FusedPeak.Rounds * Lanes.Bits / 32, seconds[4]),
        };
    }

    /// <summary>
    /// The largest difference in any output between a prediction and a run in doubles that is solved to the end. It counts both
    /// the rounding of singles and what Newton's method leaves.
    /// </summary>
    public static JsonObject MeasurePrecision(string path)
    {
        using var file = new ModelFile(path);
        ReducedModel model = file.Model;
        List<double[]> samples = new ParameterSamples(model.Case.Parameters).Inside(20, new Random(1));
        Predictor usual = new(model), converged = new(model, accuracy: 1e-9);
        double difference = 0, inDoubles = 0;
        foreach (double[] sample in samples)
        {
            var scales = new OutputScales(converged.Run(sample).History, model.OutputCalibration!.LeastScales);
            difference = Math.Max(difference, scales.ErrorsOf(usual.Run(sample).History).Max());
            inDoubles += (double)usual.Work.WindowsInDoubles / model.Windows.Count / samples.Count;
        }
        return new JsonObject { ["difference"] = difference, ["windows_in_doubles"] = inDoubles };
    }

    private static JsonObject Rate(double multiplyAdds, double seconds) =>
        new() { ["seconds"] = seconds, ["gflops"] = 2e-9 * multiplyAdds / seconds };

    /// <summary>Enough independent chains of fused multiply-adds to fill the pipelines, with no memory traffic.</summary>
    private readonly struct FusedPeak : IKernel
    {
        public const int Chains = 12, Rounds = 100_000;

        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            T x = T.Of(Random.Shared.NextDouble());
            T a = 1 + x, b = 2 + x, c = 3 + x, d = 4 + x, e = 5 + x, f = 6 + x, g = 7 + x, h = 8 + x, i = 9 + x, j = 10 + x;
            T k = 11 + x, l = 12 + x;
            for (int round = 0; round < Rounds; round++)
            {
                (a, b, c, d) = (T.MultiplyAdd(a, x, x), T.MultiplyAdd(b, x, x), T.MultiplyAdd(c, x, x), T.MultiplyAdd(d, x, x));
                (e, f, g, h) = (T.MultiplyAdd(e, x, x), T.MultiplyAdd(f, x, x), T.MultiplyAdd(g, x, x), T.MultiplyAdd(h, x, x));
                (i, j, k, l) = (T.MultiplyAdd(i, x, x), T.MultiplyAdd(j, x, x), T.MultiplyAdd(k, x, x), T.MultiplyAdd(l, x, x));
            }
            if (!(T.Sum(a + b + c + d + e + f + g + h + i + j + k + l) > 0))
                throw new InvalidOperationException("The sum is used, so that the loop cannot be optimised away.");
        }
    }
}
