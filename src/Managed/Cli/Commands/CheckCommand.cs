using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Cli.Terminal;
using RomPetsc.Collectives;
using RomPetsc.Discretisation;
using RomPetsc.FullOrder;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Runs;

namespace RomPetsc.Cli.Commands;

internal sealed class CheckCommand() : ToolCommand(
    "check",
    "Show what was understood of a case, or what is wrong with it. Solves nothing.",
    "rompetsc check demo.toml",
    SharedOptions.Case,
    Parallel)
{
    // Without --parallel a mesh is refined only up to this many cells, which take about a second. The rest is counted.
    private const long MostRefinedCells = 100_000;

    private static readonly string[] GroupKinds = ["points", "curves", "surfaces", "volumes"];

    private static readonly Option<bool> Parallel = new("--parallel")
    {
        Description = "Share the mesh among the ranks of mpiexec, for one that no process can hold. Needs PETSc.",
    };

    public override bool RunsOnAllRanks(Invocation run) => run.Get(Parallel);

    public override ExitStatus Run(Invocation run)
    {
        if (run.Get(Parallel))
            run.StartPetsc();
        ICommunicator ranks = run.Get(Parallel) ? CaseRun.World : SelfCommunicator.Instance;
        var summary = new Summary(run);
        long mostCells = run.Get(Parallel) ? long.MaxValue : MostRefinedCells;
        Domain domain = CaseInput.Load(
            run, run.Required(SharedOptions.Case), ranks, summary,
            read => read with { Mesh = read.Mesh with { MostRefinedCells = mostCells } }).Domain;
        CaseDefinition definition = domain.Binding.Case;
        foreach (Diagnostic missed in MissedLoads.Find(definition, TimedLoad.Of(domain.Binding), domain.Binding.Samples.Nominal))
            run.Log.LogWarning("{Warning}", missed);
        foreach (string warning in SampledStart.Warnings(domain))
            run.Log.LogWarning("{Warning}", warning);
        summary.Line($"{definition.Source.Path} is ready to solve{(run.Warnings.Count > 0 ? ", but see the warnings" : "")}.");
        DescribeSize(summary, domain);
        DescribeGroups(summary, domain);
        DescribeInitialState(summary, domain.InitialBalance);
        if (definition.CanYield && definition.Initial.Stress is null)
            summary.Line("The stress in equilibrium is found by a run, which says if it lies outside the yield surface.");
        DescribeParameters(summary, definition.Parameters);
        DescribeProbes(summary, domain);
        DescribePoints(
            summary, "sources", [.. definition.PointSources.Select(each => (each.Name, each.Position, ""))], domain.Dimension);
        summary.Print();
        return ExitStatus.Done;
    }

    /// <summary>The bytes that a solve takes, fitted to the examples. Small 3D ones are factorised, which takes more.</summary>
    private static double MemoryToExpect(long unknowns, int dimension) =>
        110e6 + unknowns * (dimension == 2 ? 3.2e3 : unknowns <= LinearSolverChoice.MostDirectIn3D ? 10e3 : 4.2e3);

    private static void DescribeSize(Summary summary, Domain domain)
    {
        CaseDefinition definition = domain.Binding.Case;
        double[] times = definition.Times, steps = [.. times.Zip(times.Skip(1), (from, to) => to - from)];
        var (cells, unknowns) = RefinedSize.Of(domain);
        int checkedLevels = definition.Mesh.Refine - domain.RefinementsLeft;
        string refined = $"{Count(definition.Mesh.Refine, "time")}, to those cells"
            + (domain.RefinementsLeft > 0 ? $"; checked after {checkedLevels}, and with --parallel after all" : "");
        double memory = MemoryToExpect(unknowns, domain.Dimension);
        int order = definition.Mesh.Order;
        string geometry = domain.Geometry switch
        {
            Geometry.PlaneStrain => "plane strain",
            Geometry.Axisymmetric => "axisymmetric",
            _ => "3D",
        };
        string extent = string.Join(" by ", Components(domain.Binding.Cells.Bounds.Extent, domain.Dimension).Select(Number));
        string lengths = string.Join(" to ", new[] { steps.Min(), steps.Max() }.Select(PlainText.Duration).Distinct());
        string stepping = definition.Time.Tolerance is { } tolerance
            ? $"steps that are chosen to a tolerance of {Number(tolerance)}"
            : $"{Count(steps.Length, "step")} of {lengths}";
        summary.Table(
        [
            ["mesh", $"{definition.Mesh.Path}: {Count(cells, "cell")}, {geometry}, {extent} m"],
            .. definition.Mesh.Refine > 0 ? [["refined", refined]] : (string[][])[],
            .. DescribeMove(summary, definition),
            ["unknowns", $"{unknowns:N0} (order {order} for u, {order - 1} for p and T)"],
            ["time", $"{Number(times[^1])} s ({PlainText.Duration(times[^1])}) in {stepping}"],
            ["gravity", definition.Gravity == default ? "none" : $"{Position(definition.Gravity, domain.Dimension)} m/s²"],
            ["memory", $"about {PlainText.Bytes(memory)} for a solve"],
        ]);
        summary["geometry"] = geometry;
        summary["order"] = order;
        summary["elements"] = cells;
        summary["dofs"] = unknowns;
        summary["steps"] = steps.Length;
        summary["end_time"] = times[^1];
        summary["memory_bytes"] = (long)memory;
    }

    private static string[][] DescribeMove(Summary summary, CaseDefinition definition)
    {
        if (definition.Mesh.Move is not { } move)
            return [];
        string[] names = [.. move.Parameters.Select(index => definition.Parameters[index].Name)];
        summary["geometric_parameters"] = Summary.List(names);
        return [["move", names.Length == 0 ? "fixed" : $"with {string.Join(", ", names)}; no cell folds within the ranges"]];
    }

    private static void DescribeGroups(Summary summary, Domain domain)
    {
        var groups = domain.Binding.Uses().OrderByDescending(group => group.Dimension)
            .Select(group => group with { Elements = group.Elements << (group.Dimension * domain.RefinementsLeft) })
            .Select(group => (Use: group, Entries: Entries(group, domain)))
            .ToArray();
        Section(summary, "groups", [.. groups.Select(group => new[]
        {
            group.Use.Name ?? group.Use.Tag.ToString(CultureInfo.InvariantCulture),
            GroupKinds[group.Use.Dimension],
            Count(group.Use.Elements, "element"),
            group.Entries.Length > 0 ? string.Join("; ", group.Entries) : "no conditions",
        })]);
        summary["groups"] = new JsonArray([.. groups.Select(group => new JsonObject
        {
            ["name"] = group.Use.Name,
            ["tag"] = group.Use.Tag >= 0 ? group.Use.Tag : null,
            ["dimension"] = group.Use.Dimension,
            ["elements"] = group.Use.Elements,
            ["material"] = group.Use.Materials.FirstOrDefault()?.Group,
            ["entries"] = Summary.List(group.Entries),
        })]);
    }

    /// <summary>What the case gives a group, in the file's words.</summary>
    private static string[] Entries(GroupUse group, Domain domain)
    {
        var entries = new List<string>();
        foreach (MaterialDefinition material in group.Materials)
        {
            string form = material.IsDry ? ", dry" : material.Upwind ? ", upwind" : "";
            entries.Add($"material {material.Group} ({material.Law.Name}{form}){Wording.Of(material.Period)}");
            if (material.Support is { } support)
                entries.Add($"support = {TextFile.Excerpt(support.Text)}");
            if (material.HeatSource is { } source)
                entries.Add($"heat_source = {TextFile.Excerpt(source.Text)}");
        }
        foreach (Condition condition in domain.Binding.Conditions)
        {
            BoundaryDefinition boundary = domain.Binding.Case.Boundaries[condition.Boundary];
            if (!group.Boundaries.Contains(boundary))
                continue;
            string key = condition.Key[$"boundaries.{boundary.Group}.".Length..];
            string written = (condition.Humidity ?? condition.Value).Text;
            entries.Add($"{key} = {TextFile.Excerpt(written)}{Wording.Of(condition.Period)}");
        }
        return [.. entries];
    }

    private static void DescribeInitialState(Summary summary, InitialBalance balance)
    {
        Section(summary, "initial imbalance",
        [
            ["body force", Rounded(balance.BodyForce, "N/m³"), "of the initial stress and the weight"],
            ["traction", Rounded(balance.Traction, "Pa"), "of the initial stress and the tractions at t = 0"],
            ["water", Rounded(balance.DrivingGradient, "Pa/m"), "of the initial pressure and the weight of water"],
        ]);
        summary["initial_imbalance"] = Summary.ByName(
            ["body_force", "traction", "driving_gradient"], [balance.BodyForce, balance.Traction, balance.DrivingGradient]);

        // Less than this is rounding.
        static string Rounded(double value, string unit) => value < 1e-6 ? "none" : $"up to {Wording.Of(value, unit)}";
    }

    private static void DescribeParameters(Summary summary, IReadOnlyList<Parameter> parameters)
    {
        Section(summary, "parameters", [.. parameters.Select(each => new[]
        {
            each.Name,
            Number(each.Value),
            each.Varies ? $"from {Number(each.Low)} to {Number(each.High)}{(each.LogScale ? ", log scale" : "")}" : "fixed",
        })]);
        summary["parameters"] = Summary.ByName(parameters.Select(each => (each.Name, (JsonNode)new JsonObject
        {
            ["value"] = each.Value,
            ["range"] = Summary.List([each.Low, each.High]),
            ["scale"] = each.LogScale ? "log" : "linear",
        })));
    }

    private static void DescribeProbes(Summary summary, Domain domain)
    {
        CaseDefinition definition = domain.Binding.Case;
        var probes = definition.Probes.Zip(domain.Probes, (probe, at) =>
            (probe.Name, probe.Position, Material: definition.Materials[domain.Binding.Occupancy.LastingAt(at)].Group))
            .ToArray();
        DescribePoints(
            summary, "probes", [.. probes.Select(each => (each.Name, each.Position, $"in {each.Material}"))], domain.Dimension);
        summary["probe_materials"] = Summary.ByName(probes.Select(each => (each.Name, (JsonNode)each.Material)));
    }

    private static void DescribePoints(
        Summary summary, string title, (string Name, Point3 At, string Note)[] points, int dimension)
    {
        Section(summary, title, [.. points.Select(point => new[] { point.Name, Position(point.At, dimension), point.Note })]);
        summary[title] = Summary.ByName(
            points.Select(each => (each.Name, (JsonNode)Summary.List(Components(each.At, dimension)))));
    }

    private static void Section(Summary summary, string title, string[][] rows)
    {
        if (rows.Length == 0)
            return;
        summary.Line();
        summary.Line(CultureInfo.InvariantCulture.TextInfo.ToTitleCase(title));
        summary.Table(rows);
    }

    private static IEnumerable<double> Components(Point3 point, int dimension) =>
        Enumerable.Range(0, dimension).Select(axis => point[axis]);

    private static string Position(Point3 point, int dimension) =>
        $"({string.Join(", ", Components(point, dimension).Select(Number))})";

    private static string Number(double value) => Wording.Of(value);

    private static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
