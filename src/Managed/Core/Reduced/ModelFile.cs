using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Cases.Terms;
using RomPetsc.Discretisation;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Storage;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>An open model file. What grows with the mesh is read only when it is asked for.</summary>
internal sealed class ModelFile : IDisposable
{
    private readonly StoreReader store;
    private CaseDefinition definition = null!;
    private TrainingRecord? record;

    /// <exception cref="InputException">The file is missing, damaged, or of a later release.</exception>
    public ModelFile(string path)
    {
        store = new StoreReader(path, Format);
        try
        {
            Model = store.Guard(ReadModel);
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    public static StoreFormat Format { get; } = new("rompetsc-model", 7, "RomPetsc model");

    public static IReadOnlyList<string> FieldNames { get; } = [.. Field.Symbols, "u0"];

    public string Path => store.Path;

    public int Version => store.Version;

    /// <inheritdoc cref="SealedStream.Digest"/>
    public string Digest => store.Digest;

    public ReducedModel Model { get; }

    public bool HasFields => store.Has(StoredMesh.Path);

    public TrainingRecord Record => record ??= store.Guard(() => TrainingRecord.FromJson(store.Text("training")));

    /// <summary>The reasons for doubt that its training found, and those that a model of an earlier format calls for.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            if (Record.Limit is { } limit)
                yield return $"The model's training did not reach its tolerance. {limit}";
            IEnumerable<string> ofSteps = Record.TimeError is >= 0 and { } error
                ? TimeErrorWarning.Of(Model.Case, Model.Dimension, TimeError.Of(error))
                : [];
            foreach (string warning in Record.Warnings ?? ofSteps)
                yield return $"From the model's training: {warning}";
            if (Version < 5 && Model.Case.Time.Tolerance is not null && Model.Case.Timeline.Moves)
            {
                yield return "A load changes at a time that depends on the parameters, but a model of an earlier release takes "
                    + "the same steps at all of them. Its results may be far off: train it again.";
            }
        }
    }

    /// <summary>A row for each node in canonical order, holding [mode·components + component].</summary>
    public static string ModesPath(int field) => $"fields/modes_{FieldNames[field]}";

    /// <summary>The positions of those nodes.</summary>
    public static string NodesPath(int field) =>
        $"fields/nodes_{FieldNames[Field.Evolves(field) ? Field.Pressure : Field.Displacement]}";

    /// <exception cref="InputException">The model has been stripped.</exception>
    public void RequireFields()
    {
        if (!HasFields)
            throw store.Refusal("This model has been stripped of its mesh and fields.", "Use the one that train wrote.");
    }

    public Mesh ReadMesh()
    {
        RequireFields();
        return StoredMesh.Read(store, Model.Case);
    }

    /// <summary>Each field's modes, as rows of nodal values on a part of the model's own mesh.</summary>
    public Matrix[] ReadModes(Subdomain part) => ReadNodal(part.At([.. part.Case.Parameters.Select(each => each.Value)]));

    public void Dispose() => store.Dispose();

    /// <summary>The stored nodes lie where the parameters' own values put them.</summary>
    private Matrix[] ReadNodal(Subdomain part) => store.Guard(() => Enumerable.Range(0, Field.CountWithInitial).Select(field =>
    {
        NodeSpace nodes = part.Nodes(Field.SpaceOf(field));
        Matrix positions = store.Rows(NodesPath(field), nodes.Canonical);
        for (int node = 0; node < nodes.Count; node++)
        {
            var stored = new Point3(positions[node, 0], positions[node, 1], positions[node, 2]);
            if ((nodes.Positions[node] - stored).Length > 1e-6 * part.Size)
                throw new FormatException("its nodes are not those of its mesh.");
        }
        return store.Nodal(ModesPath(field), nodes.Canonical, part.Components(Field.SpaceOf(field)));
    }).ToArray());

    private ReducedModel ReadModel()
    {
        definition = StoredGeometries.Read(store, StoredCase.Read(store, smoothsTables: store.Version >= 5));
        double[] steps = store.Version == 1 ? definition.Times : store.Doubles("steps");
        if (store.Version > 1)
            definition = definition with { Times = store.Doubles("times") };
        foreach (int quantity in store.Has("over_facets") ? store.Integers("over_facets") : [])
            definition.Quantities[quantity].Over!.IsOverFacets = true;
        int dimension = store.Integers("dimension")[0];
        var strains = StrainSet.For(dimension, definition.Mesh.Axisymmetric, definition.Gravity);
        Dictionary<string, Load> loads = Load.Of(definition, dimension).ToDictionary(load => load.Key);
        var grid = new TimeGrid(
            store.Version < 5 ? definition.Time.Scheme : StepPlan.SchemeAt(definition, definition.OwnValues), steps);
        ModeLayout layout = ReadLayout("basis");
        return new ReducedModel
        {
            Case = definition,
            Grid = grid,
            Plan = store.Version >= 5 && definition.Timeline.Moves ? new(definition, StoredPilots.Read(store)) : null,
            HasPeaksAtSteps = store.Version < 5,
            TimeErrors = store.Has("time_errors") ? new(store.Matrix("time_errors")) : null,
            MeshErrors = store.Has("mesh_errors") ? store.Doubles("mesh_errors") : null,
            Dimension = dimension,
            Tolerance = store.Doubles("tolerance")[0],
            NewtonTightening = store.Version < 6 ? 1 : store.Doubles("newton_tightening")[0],
            MostBend = store.Has("most_bend") ? store.Doubles("most_bend")[0] : double.PositiveInfinity,
            Layout = layout,

            // Formats 1 and 2 have one basis and one rule for all steps.
            Windows = store.Version < 3 ? [new([WindowBasis.Whole(layout, grid)], ReadProjection("equations"))] : ReadWindows(),
            Lifting = ReadLoads("lifting"),
            Equilibrium = store.Has("equilibrium") ? ReadProjection("equilibrium") : null,
            Indicator = store.Has("indicator") ? new(ReadProjection("indicator"), ReadOperators("regions")) : null,
            Calibration = store.Has("calibration") ? ReadCalibration() : null,
            OutputCalibration = store.Version == 1
                ? OutputCalibration.Unmeasured(definition)
                : new(store.Doubles("calibration/output_floors"), store.Doubles("calibration/output_factors"),
                    store.Doubles("calibration/least_scales")),
            OutputPoints = [.. store.Numbered("stations").Select(path => ReadOutputPoints(path, definition.Quantities.Count))],
            Outflows = [.. store.Numbered("outflows").Select(path => new OutflowRule(
                store.Integers($"{path}/quantity")[0], store.Integers($"{path}/phase")[0], ReadProjection(path)))],
        };

        TimeWindow[] ReadWindows()
        {
            string[] paths = [.. store.Numbered("windows")];
            WindowBasis[] bases = Array.ConvertAll(paths, ReadBasis);
            return [.. paths.Select((path, index) =>
                new TimeWindow(bases[..(index + 1)], ReadProjection($"{path}/equations")))];
        }

        Projection ReadProjection(string path) => new(
            store.Integers($"{path}/test_modes"), [.. store.Numbered($"{path}/points").Select(ReadPoints)],
            ReadOperators($"{path}/corrections"), ReadLoads($"{path}/loads"), strains);

        ProjectedLoad[] ReadLoads(string path) =>
        [
            .. store.Numbered(path).Select(entry => new ProjectedLoad(
                loads[store.Text($"{entry}/key")], store.Points($"{entry}/places"), store.Matrix($"{entry}/patterns"))),
        ];
    }

    private ErrorCalibration ReadCalibration() => new(store.Doubles("calibration/floors"), store.Doubles("calibration/factors"))
    {
        Trend = store.Has("calibration/trend") ? new(store.Doubles("calibration/trend")) : null,
        Bounds = store.Has("calibration/bounds") && store.Doubles("calibration/bounds") is var bounds
            ? new(bounds[0], bounds[1], bounds[2])
            : null,
    };

    private ModeLayout ReadLayout(string path) => new(
        store.Integers($"{path}/modes"), store.Integers($"{path}/lifted"),
        store.Has($"{path}/coupled_trial")
            ? new(store.Matrix($"{path}/coupled_trial"), store.Matrix($"{path}/coupled_test"))
            : null);

    private WindowBasis ReadBasis(string path)
    {
        int[] steps = store.Integers($"{path}/steps");
        return new(steps[0], steps[1], ReadLayout($"{path}/basis"),
            [.. Field.Symbols.Select(name => store.Matrix($"{path}/basis/directions_{name}"))])
        {
            AcrossPhases = store.Has($"{path}/basis/across_phases_u")
                ? [.. Field.Symbols.Select(name => store.Matrix($"{path}/basis/across_phases_{name}"))]
                : null,
        };
    }

    private OutputTable ReadOutputPoints(string path, int quantities) => new(
        ReadPoints(path),
        [
            .. store.Integers($"{path}/roles").Chunk(quantities + (store.Version < 7 ? 1 : 2))
                .Select(row => OutputRole.FromRow(row, quantities)),
        ]);

    private PointTable ReadPoints(string path) => new(
        ReadTerm(path), store.Points($"{path}/positions"), store.Doubles($"{path}/weights"),
        [.. FieldNames.Select(name => store.Matrix($"{path}/trial_{name}"))],
        store.Has($"{path}/test_u") ? [.. Field.Symbols.Select(name => store.Matrix($"{path}/test_{name}"))] : null)
    {
        HasExactStress = store.Has($"{path}/exact_stress"),
        Extents = store.Has($"{path}/extents") ? store.Matrix($"{path}/extents") : null,
        Moves = store.Has($"{path}/moves") ? store.Matrix($"{path}/moves") : null,
    };

    private ProjectedOperator[] ReadOperators(string path) =>
        [.. store.Numbered(path).Select(entry =>
            new ProjectedOperator(ReadTerm(entry), store.Points($"{entry}/place")[0], store.Matrix($"{entry}/integrals")))];

    private int ReadTerm(string path)
    {
        // Format 1 has only two kinds of term, and names them by a material's index and a flag.
        string key = store.Version > 1 ? store.Text($"{path}/term")
            : store.Integers($"{path}/law") is not [var material, var carried] ? ""
            : carried == 0 ? TermList.KeyOf(definition.Materials[material])
            : TermList.KeyOfEnthalpy(definition.Materials[material]);
        return definition.Terms.Index().Where(term => term.Item.Key == key).Select(term => (int?)term.Index).FirstOrDefault()
            ?? throw new FormatException($"{path} belongs to no term of its case.");
    }
}
