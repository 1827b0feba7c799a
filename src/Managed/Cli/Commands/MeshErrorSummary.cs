using System.Text.Json.Nodes;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Runs;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

/// <summary>What <c>solve --mesh-error</c> adds to the summary.</summary>
internal static class MeshErrorSummary
{
    public static string InWords(MeshError error) =>
        Invariant($"{error.Largest:0.0e0} of an output's change (against {error.Unknowns:N0} unknowns)");

    public static void Add(Summary summary, MeshError error, ProbeTable table)
    {
        var quantities = error.Solved.Case.Quantities
            .Select((each, index) => (each.Name, each.Unit, Change: error.ChangeOf(index))).ToList();
        summary["mesh_error"] = error.Largest;
        summary["refined"] = new JsonObject
        {
            ["dofs"] = error.Unknowns,
            ["probe_changes"] =
                Summary.ByName(table.Columns.Select(column => column.Name), [.. table.Columns.Select(error.ChangeOf)]),
            ["quantity_changes"] =
                Summary.ByName(quantities.Select(each => each.Name), [.. quantities.Select(each => each.Change)]),
        };
        summary.Line("Refining the mesh once changes");
        summary.Table(
        [
            .. quantities.Select(each => (string[])[each.Name, Invariant($"by {each.Change:+0.##e0;-0.##e0;0} {each.Unit}")]),
            .. table.Columns.GroupBy(column => column.Probe).Select(columns => (string[])
            [
                error.Solved.Case.Probes[columns.Key].Name,
                Invariant($"u by up to {Largest(columns, PointOutputs.Displacement, PointOutputs.Pressure):G2} m, ")
                    + Invariant($"p {Largest(columns, PointOutputs.Pressure, PointOutputs.Temperature):G2} Pa, ")
                    + Invariant($"T {Largest(columns, PointOutputs.Temperature, PointOutputs.TotalStress):G2} K, ")
                    + Invariant($"stress {Largest(columns, PointOutputs.TotalStress, PointOutputs.TotalStressMax):G2} Pa"),
            ]),
        ]);

        double Largest(IEnumerable<ProbeColumn> columns, int first, int end) =>
            columns.Where(column => column.Output >= first && column.Output < end).Max(error.ChangeOf);
    }
}
