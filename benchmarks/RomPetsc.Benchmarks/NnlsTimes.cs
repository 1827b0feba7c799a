using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Input;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;

namespace RomPetsc.Benchmarks;

/// <summary>
/// NNLS on the quadrature matrix of a trained model. The file holds its columns one after the other, and then the target.
/// </summary>
internal static class NnlsTimes
{
    public static JsonObject WriteProblem(string modelPath, string path)
    {
        Petsc.Start([]);
        using var file = new ModelFile(modelPath);
        ReducedModel model = file.Model;
        using var mesh =
            new DistributedMesh(Domain.Bind(model.Case, file.ReadMesh(), new Findings()).Part(), Communicator.World);
        var predictor = new Predictor(model);

        // One rule for the whole run, which is the largest problem that this model's modes can pose.
        WindowBasis[] whole = [WindowBasis.Whole(model.Layout, model.Grid)];
        WeightedRun[] runs = [.. file.Record.Comparisons.Select(comparison => WeightedRun.Of(
            predictor.Run(comparison.Parameters).Trajectory, model.Case, model.Layout, whole, model.Strains, null))];
        Matrix[] modes = file.ReadModes(mesh.Part);
        ProjectedOperator[] regions = new ExactIntegrals(mesh).Of(modes);
        QuadratureMatrix matrix = new EmpiricalQuadrature(mesh, modes, null, regions).OfElements(
            new StateErrorRows<double>(0, regions, runs, ProbeSensitivities.None, new Random(1), 20));
        double tolerance = 0.1 * model.Tolerance * Math.Sqrt(runs.Length);
        double[] target = matrix.Target();
        matrix.Solve(target, tolerance);
        File.WriteAllBytes(path, MemoryMarshal.AsBytes<double>([.. matrix.Columns.Values, .. target]));
        Petsc.Stop();
        return new() { ["rows"] = target.Length, ["columns"] = matrix.Columns.Rows, ["tolerance"] = tolerance };
    }

    public static JsonObject Measure(string path, int rows, double residual)
    {
        double[] values = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(path)).ToArray();
        var columns = new Matrix(values.Length / rows - 1, rows, values);
        NnlsSolution solution = null!;
        double seconds =
            Clock.Seconds(() => solution = Nnls.Solve(new LocalColumns(columns), values.AsSpan(^rows..), residual))[0];
        return new() { ["seconds"] = seconds, ["residual"] = solution.Residual, ["columns"] = solution.Ids.Length };
    }
}
