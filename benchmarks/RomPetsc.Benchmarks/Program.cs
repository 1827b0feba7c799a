using System.Globalization;
using System.Text.Json.Nodes;
using RomPetsc.Benchmarks;

// The measurements that need the library's insides. The Python suites beside this folder run them and read the JSON.
JsonObject result = args switch
{
    ["predict", var model] => PredictionTimes.Measure(model),
    ["quadrature-matrix", var model, var path] => NnlsTimes.WriteProblem(model, path),
    ["nnls", var path, var rows, var residual] =>
        NnlsTimes.Measure(path, int.Parse(rows, CultureInfo.InvariantCulture), double.Parse(residual, CultureInfo.InvariantCulture)),
    _ => throw new ArgumentException("Run scripts/benchmark.sh."),
};
Console.WriteLine(result);
