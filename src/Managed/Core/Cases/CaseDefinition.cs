using RomPetsc.Cases.Terms;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>A case file, read and checked as far as that is possible without its mesh.</summary>
internal sealed record CaseDefinition
{
    public required CaseSource Source { get; init; }

    public required MeshSettings Mesh { get; init; }

    /// <summary>In m/s².</summary>
    public required Point3 Gravity { get; init; }

    /// <summary>
    /// Zero, then each time at which results are reported, in seconds. Where they come at the chosen steps, only the end is
    /// known beforehand.
    /// </summary>
    public required double[] Times { get; init; }

    public required TimeSettings Time { get; init; }

    public required IReadOnlyList<Parameter> Parameters { get; init; }

    public required WaterDefinition Water { get; init; }

    public required IReadOnlyList<MaterialDefinition> Materials { get; init; }

    public required InitialState Initial { get; init; }

    public required IReadOnlyList<BoundaryDefinition> Boundaries { get; init; }

    public required IReadOnlyList<PointSource> PointSources { get; init; }

    public required IReadOnlyList<Probe> Probes { get; init; }

    public IReadOnlyList<ProbeLine> Lines { get; init; } = [];

    /// <summary>The <see cref="Probes"/>, and then the points of each line. Runs number their probes in this order.</summary>
    public IEnumerable<Probe> ProbesAndLines => Probes.Concat(Lines.SelectMany(line => line.Points));

    public int PointsOfLines => Lines.Sum(line => line.Count);

    public required IReadOnlyList<QuantityOfInterest> Quantities { get; init; }

    public required TrainingSettings Training { get; init; }

    /// <summary>Each list in the file whose length must suit the mesh's dimension.</summary>
    public required IReadOnlyList<AxisList> AxisLists { get; init; }

    /// <summary>The names of the mesh's <c>$ElementData</c> that its properties read.</summary>
    public IReadOnlyList<string> MeshData { get; init; } = [];

    /// <summary>The model: those integrals of the weak form that depend on the solution.</summary>
    public IReadOnlyList<Term> Terms => field ??= StagedTerms.Of(TermList.Of(Materials, Boundaries), this);

    /// <summary>Whether any material or prescribed value begins or ends.</summary>
    public bool IsStaged => Materials.Any(material => material.Period != Period.Always)
        || Boundaries.Any(boundary => boundary.Period != Period.Always && boundary.Prescribes);

    /// <summary>Just one unless the case <see cref="IsStaged"/>. Their bounds are those at the <see cref="OwnValues"/>.</summary>
    public Phases Phases => field ??= new(IsStaged ? [.. Periods.SelectMany(period => period.Bounds)] : [], Times[^1]);

    /// <summary>Whether any of its rock has a yield surface.</summary>
    public bool CanYield => Materials.Any(material => material.Law.CanYield);

    public bool CanDesaturate => Materials.Any(material => material.CanDesaturate);

    /// <summary>Those of all materials and boundaries.</summary>
    public IEnumerable<Period> Periods => Materials.Select(each => each.Period).Concat(Boundaries.Select(each => each.Period));

    /// <summary>The value that the file gives each parameter.</summary>
    public double[] OwnValues => [.. Parameters.Select(parameter => parameter.Value)];

    /// <summary>Names the values of the parameters that vary, as a message does.</summary>
    public string InWords(double[] parameters) => string.Join(", ", Parameters.Zip(parameters).Where(pair => pair.First.Varies)
        .Select(pair => $"{pair.First.Name} = {Wording.Of(pair.Second)}").DefaultIfEmpty("the case's values"));

    /// <summary>When its loads and stages change.</summary>
    public Timeline Timeline => field ??= new(this);

    /// <summary>Whether a formula of a term's material reads more of the skeleton than its volumetric strain.</summary>
    public bool ReadsStress(int term) => Terms[term].Material is { } index && Materials[index].StateFormulas.Values
        .Any(formula => formula.Program.LastVariable > Physics.StateVariable.VolumetricStrain);

    /// <summary>Whether results come at the steps that a run chooses. A reduced model has settled on times for them.</summary>
    public bool ReportsChosenSteps => Time.ReportsEveryStep && Times.Length == 2;
}

/// <summary>All the text that a case was read from. A model file keeps it, to read the case again anywhere.</summary>
/// <param name="Path">The case file, for messages and relative paths.</param>
/// <param name="Text">Its decoded text.</param>
/// <param name="Tables">The decoded text of each CSV file, by the name that the case gives it.</param>
internal sealed record CaseSource(string Path, string Text, IReadOnlyDictionary<string, string> Tables)
{
    /// <summary>
    /// For each material that varies, the position and then the mesh data of one ordinary cell. They are noted when the case is
    /// bound to its mesh, and let a model find the material's scales without it.
    /// </summary>
    public Dictionary<string, double[]> TypicalSites { get; init; } = [];

    /// <summary>It is noted and kept like the <see cref="TypicalSites"/>.</summary>
    public InitialInterpolation InitialInterpolation { get; init; } = new();

    /// <summary>If set, steps of second order are chosen to this tolerance, whatever the text says.</summary>
    public double? TimeTolerance { get; init; }

    /// <summary>False in the models of formats 1 to 4, which were trained on every row of a table.</summary>
    public bool SmoothsTables { get; init; } = true;
}

/// <summary>A list, named by its dotted key, that is only right on a mesh of this dimension.</summary>
internal sealed record AxisList(string Key, int Dimension, Origin Origin);

/// <summary>
/// Heat in W and water in kg/s at a point; for each metre of thickness in plane strain, for the whole ring in axisymmetry.
/// </summary>
internal sealed record PointSource(string Name, Point3 Position, Formula? Heat, Formula? Water, Origin Origin);
