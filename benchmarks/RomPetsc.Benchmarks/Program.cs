using System.Globalization;
using Microsoft.Extensions.Logging;
using RomPetsc.Benchmarks;
using RomPetsc.Benchmarks.Paper;
using RomPetsc.Cli.Terminal;

// The measurements that need the library's insides. The Python suites beside this folder read the JSON that they print.
switch (args)
{
    case ["precision", var model]:
        Console.WriteLine(PredictionTimes.MeasurePrecision(model));
        break;
    case ["predict", var model]:
        Console.WriteLine(PredictionTimes.Measure(model));
        break;
    case ["quadrature-matrix", var model, var path]:
        Console.WriteLine(NnlsTimes.WriteProblem(model, path));
        break;
    case ["nnls", var path, var rows, var residual]:
        Console.WriteLine(NnlsTimes.Measure(
            path, int.Parse(rows, CultureInfo.InvariantCulture), double.Parse(residual, CultureInfo.InvariantCulture)));
        break;
    case ["set-up", var casePath, .. var options]:
        Console.Write(SetUp.Measure(casePath, options));
        break;
    case ["paper", var casePath, var folder]:
        PaperExperiments.Run(casePath, folder, new LineLogger(new Screen(Console.Error.Write, false), LogLevel.Information));
        break;
    default:
        throw new ArgumentException("Run scripts/benchmark.sh or scripts/reproduce-paper.sh.");
}
