using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Reduced;

/// <summary>Lays a model out as the datasets of docs/reference/file-formats.md. <see cref="ModelFile"/> reads them.</summary>
internal sealed class ModelWriter
{
    private readonly StoreWriter store = new(ModelFile.Format);
    private readonly ReducedModel model;

    private ModelWriter(ReducedModel model) => this.model = model;

    /// <summary>All but the mesh and the modes' nodal values, which a prediction does not need.</summary>
    public static StoreWriter Describe(ReducedModel model, TrainingRecord record) => new ModelWriter(model).Describe(record);

    private StoreWriter Describe(TrainingRecord record)
    {
        StoredCase.AddTo(store, model.Case.Source);
        store.Add("training", record.ToJson());
        store.Add("steps", model.Grid.Steps);
        store.Add("times", model.Case.Times);
        StoredPilots.AddTo(store, model.Plan?.Pilots ?? []);
        if (model.TimeErrors is { } timeErrors)
            store.Add("time_errors", timeErrors.Weights);
        if (model.MeshErrors is { } meshErrors)
            store.Add("mesh_errors", meshErrors);
        int[] overFacets =
            [.. model.Case.Quantities.Index().Where(each => each.Item.Over?.IsOverFacets == true).Select(each => each.Index)];
        if (overFacets.Length > 0)
            store.Add("over_facets", overFacets);
        store.Add("dimension", [model.Dimension]);
        store.Add("tolerance", [model.Tolerance]);
        store.Add("newton_tightening", [model.NewtonTightening]);
        if (double.IsFinite(model.MostBend))
            store.Add("most_bend", [model.MostBend]);
        if (model.Case.Mesh.Interpolation is { } interpolation)
            StoredGeometries.AddTo(store, interpolation);
        AddLayout("basis", model.Layout);
        foreach (var (index, window) in model.Windows.Index())
            AddWindow($"windows/{index}", window);
        AddLoads("lifting", model.Lifting);
        AddProjection("equilibrium", model.Equilibrium);
        AddProjection("indicator", model.Indicator?.Residual);
        AddOperators("regions", model.Indicator?.Regions ?? []);
        if (model.Calibration is { } calibration)
        {
            store.Add("calibration/floors", calibration.Floors);
            store.Add("calibration/factors", calibration.Factors);
            if (calibration.Trend is { } trend)
                store.Add("calibration/trend", trend.Weights);
            if (calibration.Bounds is { } bounds)
                store.Add("calibration/bounds", [bounds.Least, bounds.Largest, bounds.LargestOfFields]);
        }
        OutputCalibration outputs = model.OutputCalibration ?? OutputCalibration.Unmeasured(model.Case);
        store.Add("calibration/output_floors", outputs.Floors);
        store.Add("calibration/output_factors", outputs.Factors);
        store.Add("calibration/least_scales", outputs.LeastScales);
        foreach (var (index, table) in model.OutputPoints.Index())
        {
            AddPoints($"stations/{index}", table.Points);
            store.Add($"stations/{index}/roles", [.. table.Roles.SelectMany(role => role.ToRow(model.Case.Quantities.Count))]);
        }
        foreach (var (index, rule) in model.Outflows.Index())
        {
            AddProjection($"outflows/{index}", rule.Balance);
            store.Add($"outflows/{index}/quantity", [rule.Quantity]);
            store.Add($"outflows/{index}/phase", [rule.Phase]);
        }
        return store;
    }

    private void AddLayout(string path, ModeLayout layout)
    {
        store.Add($"{path}/modes", layout.Modes);
        store.Add($"{path}/lifted", layout.Lifted);
        if (layout.Coupling is { } coupling)
        {
            store.Add($"{path}/coupled_trial", coupling.Trial);
            store.Add($"{path}/coupled_test", coupling.Test);
        }
    }

    private void AddWindow(string path, TimeWindow window)
    {
        store.Add($"{path}/steps", [window.Basis.Start, window.Basis.End]);
        AddLayout($"{path}/basis", window.Basis.Layout);
        foreach (var (name, directions) in Field.Symbols.Zip(window.Basis.Directions))
            store.Add($"{path}/basis/directions_{name}", directions);
        foreach (var (name, products) in Field.Symbols.Zip(window.Basis.AcrossPhases ?? []))
            store.Add($"{path}/basis/across_phases_{name}", products);
        AddProjection($"{path}/equations", window.Equations);
    }

    private void AddProjection(string path, Projection? projection)
    {
        if (projection is null)
            return;
        store.Add($"{path}/test_modes", projection.TestModes);
        foreach (var (index, points) in projection.Points.Index())
            AddPoints($"{path}/points/{index}", points);
        AddOperators($"{path}/corrections", projection.Corrections);
        AddLoads($"{path}/loads", projection.Loads);
    }

    private void AddPoints(string path, PointTable points)
    {
        AddTerm(path, points.Term);
        store.Add($"{path}/positions", points.Positions);
        store.Add($"{path}/weights", points.Weights);
        if (points.HasExactStress)
            store.Add($"{path}/exact_stress", [1]);
        if (points.Moves is not null)
            store.Add($"{path}/moves", points.Moves);
        if (points.Extents is not null)
            store.Add($"{path}/extents", points.Extents);
        for (int field = 0; field < Field.CountWithInitial; field++)
        {
            store.Add($"{path}/trial_{ModelFile.FieldNames[field]}", points.Trial[field]);
            if (field < points.Test?.Length)
                store.Add($"{path}/test_{ModelFile.FieldNames[field]}", points.Test[field]);
        }
    }

    private void AddOperators(string path, IEnumerable<ProjectedOperator> operators)
    {
        foreach (var (index, projected) in operators.Index())
        {
            AddTerm($"{path}/{index}", projected.Term);
            store.Add($"{path}/{index}/place", [projected.Place]);
            store.Add($"{path}/{index}/integrals", projected.Integrals);
        }
    }

    private void AddLoads(string path, IEnumerable<ProjectedLoad> loads)
    {
        foreach (var (index, load) in loads.Index())
        {
            store.Add($"{path}/{index}/key", load.Load.Key);
            store.Add($"{path}/{index}/places", load.Places);
            store.Add($"{path}/{index}/patterns", load.Patterns);
        }
    }

    private void AddTerm(string path, int term) => store.Add($"{path}/term", model.Case.Terms[term].Key);
}
