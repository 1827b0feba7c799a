using RomPetsc.Assembly;
using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.FullOrder;
using RomPetsc.Jobs;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Runs;
using RomPetsc.Training.Outputs;
using static RomPetsc.Cli.Reports.DisplayUnit;
using static System.FormattableString;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about a full solve.</summary>
internal static class SolveReport
{
    /// <summary>Collective. Gives what makes the page on one rank.</summary>
    public static Func<ReportPage> Prepare(
        FullOrderModel model, SolveJob solve, FieldPeaks peaks, PeakStates atPeaks, History history, double seconds,
        MeshError? ofMesh)
    {
        var (scene, dimension) = (peaks.Scene, model.Mesh.Part.Dimension);
        scene.RoundOff = new(FullOutputs.Floors(model, model.LargestChanges));
        var (water, energy) = model.Balances.Totals();
        var gallery = new FieldGallery(peaks, model.State, model.Placements, model.Instance);
        var quantities = new QuantityGallery(scene, gallery.Framing, history, isReduced: false);
        foreach (int quantity in quantities.Drawn)
        {
            if (atPeaks.FieldOf(quantity, scene, model) is { } field)
                quantities.Add(quantity, field);
        }
        return () =>
        {
            ReportPage page = RunSections.NewPage("Full solve", model.Mesh.Case);
            if (solve.Collapse is { } collapse)
            {
                string what = collapse.IsEvident ? "The rock collapsed" : "No equilibrium was found";
                page.Conclude(Verdict.Bad, $"{what} after {Show(collapse.Time, "s")}.", [collapse.Message]);
            }
            else
                Conclude(page, model.StepsDone, model.Policy.Cuts, water, energy, model.TimeError.Size, ofMesh is not null);
            RunSections.AddQuantities(page, history, dimension);
            RecordSections.AddDefinitions(page, history.Case, dimension);
            RecordSections.AddErrorsOfSolve(page, history.Errors.Time is not null, ofMesh is not null);
            RunSections.AddErrorParts(page, history, isReduced: false);
            quantities.AddTo(page.Section("Where and when the quantities peak"));
            if (ofMesh is not null)
                AddMeshError(page.Section("The mesh's error"), ofMesh, new ProbeTable(history.Case, dimension));
            gallery.AddTo(page.Section("Fields"));
            if (solve.ResumedAfter is { } step)
                page.Paragraph(Invariant($"The run was resumed after step {step}, so the pictures miss any earlier peak."));
            var charts = new ProbeCharts(history, dimension, scene.RoundOff);
            charts.AddProbes(page.Section("Probes"));
            charts.AddLines(page);

            string per = model.Mesh.Part.Geometry == Discretisation.Geometry.PlaneStrain ? "/m" : "";
            page.Section("Balances and work").Table(
                ["Balance", "Stored", "From sources and fluxes", "Exchanged at boundaries", "Relative error"],
                [Row($"Water (kg{per})", water), Row($"Energy (J{per})", energy)]);
            page.Table([],
            [
                ["Iterations", Invariant($"{solve.Work.Newton:N0} Newton, {solve.Work.Linear:N0} linear ({model.LinearSolver})")],
                ["Tangents", Invariant($"{solve.Work.Tangents:N0}")],
                ["Solve time", $"{Show(seconds, "s")} on {RunSections.Counted(model.Mesh.Ranks.Size, "MPI rank")}"],
            ]);
            RunSections.AddInputs(page, model.Mesh.Part);
            RunSections.AddParameters(page, model.Mesh.Case, model.Instance.Parameters);
            return page;
        };
    }

    public static void Conclude(
        ReportPage page, int steps, int cuts, Balance water, Balance energy, double timeError, bool hasMeshError = false)
    {
        bool balanced = water.IsSound && energy.IsSound;
        string errors = $"{ErrorCharts.Error(water.Error)} for water and {ErrorCharts.Error(energy.Error)} for energy";
        List<string> reasons = [$"The relative errors of the balances are {errors}."];
        if (!balanced)
            reasons.Add($"More than {ErrorCharts.Tolerance(Balance.Tolerance)} is unusual. Check the result with shorter steps.");
        if (cuts > 0)
            reasons.Add($"Steps were halved {RunSections.Counted(cuts, "time")}, so they may be too long for the loads.");
        reasons.Add(RunSections.TimeError(timeError, hasMeshError));
        string headline = $"Converged over {RunSections.Counted(steps, "step")}"
            + (!balanced ? ", but water or energy is not in balance."
                : cuts > 0 ? ", but only after cutting some."
                : ", with water and energy in balance.");
        page.Conclude(balanced && cuts == 0 ? Verdict.Good : Verdict.Caution, headline, reasons);
    }

    private static void AddMeshError(ReportPage page, MeshError error, ProbeTable table)
    {
        page.Paragraph(Invariant($"With every edge cut in two, and {error.Unknowns:N0} unknowns, the outputs change by up to ")
            + $"{ErrorCharts.Error(error.Largest)} of their own changes since t = 0. The true error is somewhat larger.");
        page.Table(["Output", "Change"],
        [
            .. error.Solved.Case.Quantities.Select((each, index) =>
                (string[])[each.Name, $"{Number(error.ChangeOf(index), 2)} {each.Unit}"]),
            .. table.Columns.Select(column =>
                (string[])[column.Name, $"up to {Number(error.ChangeOf(column), 2)} {PointOutputs.UnitOf(column.Output)}"]),
        ]);
    }

    private static string[] Row(string name, Balance balance) =>
        [name, Number(balance.Stored, 5), Number(balance.Supplied, 5), Number(balance.Exchanged, 5),
            ErrorCharts.Error(balance.Error)];
}
