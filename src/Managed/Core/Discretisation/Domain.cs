using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Partitioning;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>A physical group and what the case does with it. A reserved name, such as xmin, has the tag 0.</summary>
internal sealed record GroupUse(
    int Dimension, int Tag, string? Name, long Elements, MaterialDefinition[] Materials, BoundaryDefinition[] Boundaries);

/// <summary>
/// A case, checked and bound to a rank's cells and their overlap. The rank then takes its <see cref="Part"/>, and drops this. All
/// ranks have the same findings, and every method is collective.
/// </summary>
internal sealed class Domain
{
    private const int CornersBound = 4;

    private readonly Numbering[] spacesByDegree;

    /// <summary>The probes and sources may have been located in the same cells elsewhere.</summary>
    private Domain(Binding binding, IEnumerable<Location> probes, IEnumerable<Location> sources, Findings findings)
    {
        var (definition, cells) = (binding.Case, binding.Cells);
        (Binding, Loads) = (binding, Load.Of(definition, cells.Dimension));
        spacesByDegree = [.. Enumerable.Range(1, cells.Order).Select(degree => new Numbering(cells, degree))];
        HashSet<Condition> overruled = [];
        List<DirichletConstraints[]> byPhase = [];
        cells.Ranks.Check(findings, found => byPhase.AddRange(definition.Phases.All.Select(phase =>
            Enumerable.Range(0, Field.Count)
                .Select(field => new DirichletConstraints(binding, Space(field), field, phase, found, overruled)).ToArray())));
        DirichletConstraints = byPhase;

        (Probes, Sources) = ([.. probes.Select(Follow)], [.. sources.Select(Follow)]);

        Location Follow(Location at) => cells == cells.InFile ? at : at with
        {
            Position = cells.AtOwner(
                at.CellId, cell => cells.Load(cells.NewMap(), cell).Position(new(cells.Reference(cell), [at.Reference]), 0)),
        };
    }

    public Geometry Geometry => Binding.Cells.Geometry;

    public int Dimension => Binding.Cells.Dimension;

    public long Cells => Binding.Cells.Total;

    /// <summary>Prescribed ones included.</summary>
    public long Unknowns => Dimension * Space(Field.Displacement).Total + 2 * Space(Field.Pressure).Total;

    /// <summary>Those of the case's refinements that <see cref="MeshSettings.MostRefinedCells"/> has kept it from.</summary>
    public int RefinementsLeft { get; private init; }

    public IReadOnlyList<Load> Loads { get; }

    public Binding Binding { get; }

    /// <summary>At the parameters' own values.</summary>
    public InitialBalance InitialBalance { get; private set; } = null!;

    /// <summary>By phase and field.</summary>
    public IReadOnlyList<DirichletConstraints[]> DirichletConstraints { get; }

    /// <summary>Of the case's <see cref="CaseDefinition.ProbesAndLines"/>.</summary>
    public IReadOnlyList<Location> Probes { get; }

    public IReadOnlyList<Location> Sources { get; }

    public IReadOnlyList<Numbering> SpacesByDegree => spacesByDegree;

    /// <exception cref="InputException">With every error that was found, and those that were in the findings already.</exception>
    public static Domain Bind(CaseDefinition definition, Mesh mesh, Findings findings)
    {
        mesh = mesh.Counted();
        MeshChecks.RequireCells(mesh, findings);
        MeshChecks.RequireRoomToRefine(mesh, definition.Mesh, findings);
        int left = definition.Mesh.Refine;
        for (; left > 0 && mesh.CellCount() << mesh.Dimension <= definition.Mesh.MostRefinedCells; left--)
            mesh = Refinement.Of(mesh);
        var geometry = mesh.Dimension == 3 ? Geometry.Solid
            : definition.Mesh.Axisymmetric ? Geometry.Axisymmetric : Geometry.PlaneStrain;
        // An order that the cells do not have is an error, but the other checks can still run at order 2.
        int order = mesh.Sets.All(set => LagrangeElement.Exists(set.Shape, definition.Mesh.Order)) ? definition.Mesh.Order : 2;
        var cells = new CellTable(mesh, geometry, order);
        MeshChecks.CheckAgainstCase(definition, cells, findings);
        bool sound = MeshChecks.CheckShapes(cells, findings);
        var outerFacets = MeshChecks.OuterFacets(cells, out long[] folded);
        var binding = new Binding(definition, cells, outerFacets, findings);
        if (!sound)
            findings.ThrowIfErrors();

        MeshChecks.ReportFolds(cells.Mesh, folded, findings);
        var tree = new Lazy<CellTree>(() => new(cells));
        if (folded.Length == 0)
            Cracks.Check(cells, outerFacets, tree, findings);
        var locator = new Locator(cells, tree);
        Location[] probes =
        [
            .. definition.Probes.Select(probe => ProbePlacement.Place(probe, binding, locator, findings) ?? default),
            .. definition.Lines.SelectMany(line => ProbePlacement.Place(line, binding, locator, findings)),
        ];
        SummedPoints.Check(binding, findings);
        Location[] sources = [.. definition.PointSources.Select(source =>
            locator.Locate($"The source '{source.Name}'", source.Position, source.Origin, findings) is { } found
                ? ProbePlacement.OnLastingSide(found, binding.Occupancy, locator)
                : default)];
        if (definition.Mesh.Move is not null)
            binding = CheckedMove(binding, findings);
        var domain = new Domain(binding, probes, sources, findings) { RefinementsLeft = left };
        cells.Ranks.Check(findings, found => ConditionChecks.Check(binding, found));
        PoreSpace.Check(domain, findings);
        cells.Ranks.Check(findings, found => FormulaChecks.Check(domain, found));
        PropertyChecks.Check(binding, findings);
        if (definition.IsStaged && findings.Errors.Count == 0)
            StageChecks.Check(domain, findings);
        // A group that was not found may be the one that constrains the body.
        if (!binding.Boundaries.Contains(null))
            RigidMotions.Check(domain, findings);
        findings.ThrowIfErrors();

        // Formulas of position must also hold where the corners of the ranges take the mesh.
        foreach (double[] corner in definition.Mesh.Move?.Trials(definition.Parameters, 0).Skip(1).Take(CornersBound) ?? [])
            domain.At(corner);
        InitialFields.Note(domain);
        domain.InitialBalance = new InitialBalance(binding, outerFacets);
        domain.InitialBalance.Warn(findings);
        return definition.Mesh.SolvedAt is { } parameters ? domain.At(parameters) : domain;
    }

    /// <summary>
    /// The mesh at other parameters, with the same numbering and the same parts for the ranks. It is this one if they do not move
    /// it.
    /// </summary>
    /// <exception cref="InputException">Cells fold there, or the case cannot be solved on it.</exception>
    public Domain At(double[] parameters)
    {
        if (Binding.Case.Mesh.Move is not { } move || move.IsSame(parameters, Binding.Samples.Nominal))
            return this;
        new MoveChecks(Binding.Case, Binding.Cells).RequireSound(parameters);
        var findings = new Findings();
        var moved = new Domain(Binding.Moved(parameters), Probes, Sources, findings) { InitialBalance = InitialBalance };
        Binding.Ranks.Check(findings, found => FormulaChecks.Check(moved, found));
        PropertyChecks.Check(moved.Binding, findings);
        RigidMotions.Check(moved, findings);
        string where = move.Spell(Binding.Case.Parameters, parameters);
        return findings.Errors.Count == 0
            ? moved
            : throw new InputException(
                [.. findings.Errors.Select(error => error with { Cause = $"With {where}: {error.Cause}" })]);
    }

    /// <summary>
    /// The mesh on each geometry of an interpolation. All have the same quadrature points, since a cell that is curved in any of
    /// the trials is taken as curved.
    /// </summary>
    public Domain[] On(GeometryInterpolation interpolation, IEnumerable<double[]> trials)
    {
        bool[] curved = new bool[Binding.Cells.Count];
        foreach (CellTable moved in trials.Select(trial => Binding.Moved(trial).Cells))
        {
            for (int cell = 0; cell < curved.Length; cell++)
                curved[cell] |= moved.IsCurved(cell);
        }
        Binding binding = Binding.With(interpolation);
        return [.. interpolation.Geometries.Select(at => new Domain(binding.Moved(at, curved), Probes, Sources, new Findings()))];
    }

    public Numbering Space(int field) => spacesByDegree[Degrees.Of(field, spacesByDegree.Length) - 1];

    /// <summary>A rank may have no cells.</summary>
    public Subdomain Part() => new SubdomainBuilder(this).Build();

    /// <summary>
    /// Groups and probes are found where the file has them. All else sees the mesh at the parameters' own values.
    /// </summary>
    private static Binding CheckedMove(Binding inFile, Findings findings)
    {
        try
        {
            new MoveChecks(inFile.Case, inFile.Cells).RequireSound(inFile.Samples.Nominal);
            Binding moved = inFile.Moved(inFile.Samples.Nominal);
            new MoveChecks(inFile.Case, moved.Cells).RequireSoundInRanges();
            return moved;
        }
        catch (InputException refusal)
        {
            throw new InputException([.. findings.Errors, .. refusal.Diagnostics]);
        }
    }
}
