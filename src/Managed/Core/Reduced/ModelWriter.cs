using RomPetsc.Assembly;
using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Reduced;

/// <summary>Lays a model out as the datasets of docs/file-formats.md. <see cref="ModelFile"/> reads them.</summary>
internal static class ModelWriter
{
    private const int MeshSlab = 1 << 22;

    /// <summary>All but the modes' nodal values, which the ranks add under <see cref="ModelFile.ModesPath"/>.</summary>
    public static StoreWriter Describe(ReducedModel model, TrainingRecord record)
    {
        var store = new StoreWriter(ModelFile.Format);
        StoredCase.AddTo(store, model.Case.Source);
        store.Add("training", record.ToJson());
        store.Add("dimension", [model.Dimension]);
        store.Add("tolerance", [model.Tolerance]);
        store.Add("basis/modes", model.Layout.Modes);
        store.Add("basis/lifted", model.Layout.Lifted);
        if (model.Layout.Coupling is { } coupling)
        {
            store.Add("basis/coupled_trial", coupling.Trial);
            store.Add("basis/coupled_test", coupling.Test);
        }
        AddOperators(store, "regions", model.Regions);
        AddLoads(store, "lifting", model.Lifting);
        AddProjection(store, "equations", model.Equations);
        AddProjection(store, "equilibrium", model.Equilibrium);
        AddProjection(store, "indicator", model.Indicator);
        if (model.Calibration is { } calibration)
        {
            store.Add("calibration/floors", calibration.Floors);
            store.Add("calibration/factors", calibration.Factors);
        }
        foreach (var (index, outputPoints) in model.OutputPoints.Index())
        {
            AddPoints(store, $"stations/{index}", outputPoints.Points);
            store.Add($"stations/{index}/roles", [.. outputPoints.Roles.SelectMany(role => role.ToRow(model.Case.Quantities.Count))]);
        }
        return store;
    }

    /// <summary>The Gmsh file byte for byte, from which whole fields are drawn.</summary>
    public static void AddMesh(StoreWriter store, Stream mesh)
    {
        store.AddSlabs(ModelFile.MeshPath, mesh.Length, 1, Slabs());

        IEnumerable<byte[]> Slabs()
        {
            for (mesh.Position = 0; mesh.Position < mesh.Length;)
            {
                byte[] slab = new byte[Math.Min(MeshSlab, mesh.Length - mesh.Position)];
                mesh.ReadExactly(slab);
                yield return slab;
            }
        }
    }

    private static void AddProjection(StoreWriter store, string path, Projection? projection)
    {
        if (projection is null)
            return;
        store.Add($"{path}/test_modes", projection.TestModes);
        foreach (var (index, points) in projection.Points.Index())
            AddPoints(store, $"{path}/points/{index}", points);
        AddOperators(store, $"{path}/corrections", projection.Corrections);
        AddLoads(store, $"{path}/loads", projection.Loads);
    }

    private static void AddPoints(StoreWriter store, string path, PointTable points)
    {
        AddLaw(store, path, points.Law);
        store.Add($"{path}/positions", points.Positions);
        store.Add($"{path}/weights", points.Weights);
        for (int field = 0; field < Field.CountWithInitial; field++)
        {
            store.Add($"{path}/trial_{ModelFile.FieldNames[field]}", points.Trial[field]);
            if (field < points.Test?.Length)
                store.Add($"{path}/test_{ModelFile.FieldNames[field]}", points.Test[field]);
        }
    }

    private static void AddOperators(StoreWriter store, string path, IEnumerable<ProjectedOperator> operators)
    {
        foreach (var (index, projected) in operators.Index())
        {
            AddLaw(store, $"{path}/{index}", projected.Law);
            store.Add($"{path}/{index}/place", [projected.Place]);
            store.Add($"{path}/{index}/integrals", projected.Integrals);
        }
    }

    private static void AddLoads(StoreWriter store, string path, IEnumerable<ProjectedLoad> loads)
    {
        foreach (var (index, load) in loads.Index())
        {
            store.Add($"{path}/{index}/key", load.Load.Key);
            store.Add($"{path}/{index}/places", load.Places);
            store.Add($"{path}/{index}/patterns", load.Patterns);
        }
    }

    private static void AddLaw(StoreWriter store, string path, LawKey law) =>
        store.Add($"{path}/law", [law.Material, law.CarriedEnthalpyOnly ? 1 : 0]);
}
