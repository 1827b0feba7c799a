using RomPetsc.Cases;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>A physical group and what the case does with it. A reserved name, such as xmin, has the tag 0.</summary>
internal sealed record GroupUse(
    int Dimension, int Tag, string? Name, long Elements, MaterialDefinition[] Materials, BoundaryDefinition[] Boundaries);

/// <summary>A case, checked and bound to its whole mesh. Each rank takes its <see cref="Part"/> and drops this.</summary>
internal sealed class Domain
{
    private readonly Numbering[] spacesByDegree;

    private Domain(Binding binding, Lazy<CellTree> tree, Findings findings)
    {
        var (definition, cells) = (binding.Case, binding.Cells);
        (Binding, Loads, Groups) = (binding, Load.Of(definition, cells.Dimension), binding.Uses());
        spacesByDegree = [.. Enumerable.Range(1, cells.Order).Select(degree => new Numbering(cells, degree))];
        HashSet<Condition> overruled = [];
        DirichletConstraints = [.. definition.Phases.All.Select(phase => Enumerable.Range(0, Field.Count)
            .Select(field => new DirichletConstraints(binding, Space(field), field, phase, findings, overruled)).ToArray())];

        var locator = new Locator(cells, tree);
        Probes = [.. definition.Probes.Select(probe => ProbePlacement.Place(probe, binding, locator, findings) ?? default)];
        Sources = [.. definition.PointSources.Select(source =>
            locator.Locate($"The source '{source.Name}'", source.Position, source.Origin, findings) is { } found
                ? ProbePlacement.OnLastingSide(found, binding.Occupancy, locator)
                : default)];
    }

    public Geometry Geometry => Binding.Cells.Geometry;

    public int Dimension => Binding.Cells.Dimension;

    public long Cells => Binding.Cells.Count;

    /// <summary>Prescribed ones included.</summary>
    public long Unknowns => (long)Dimension * Space(Field.Displacement).Count + 2L * Space(Field.Pressure).Count;

    public IReadOnlyList<GroupUse> Groups { get; }

    public IReadOnlyList<Load> Loads { get; }

    public Binding Binding { get; }

    /// <summary>At the parameters' own values.</summary>
    public InitialBalance InitialBalance { get; private set; } = null!;

    /// <summary>By phase and field.</summary>
    public IReadOnlyList<DirichletConstraints[]> DirichletConstraints { get; }

    public IReadOnlyList<Location> Probes { get; }

    public IReadOnlyList<Location> Sources { get; }

    public IReadOnlyList<Numbering> SpacesByDegree => spacesByDegree;

    /// <exception cref="InputException">With every error that was found, and those that were in the findings already.</exception>
    public static Domain Bind(CaseDefinition definition, Mesh mesh, Findings findings)
    {
        mesh = mesh with { Sets = [.. mesh.Sets.Where(set => set.Count > 0)] };
        var bounds = MeshChecks.RequireCells(mesh, findings);
        var geometry = mesh.Dimension == 3 ? Geometry.Solid
            : definition.Mesh.Axisymmetric ? Geometry.Axisymmetric : Geometry.PlaneStrain;
        // An order that the cells do not have is an error, but the other checks can still run at order 2.
        int order = mesh.Sets.All(set => LagrangeElement.Exists(set.Shape, definition.Mesh.Order)) ? definition.Mesh.Order : 2;
        var cells = new CellTable(mesh, bounds, geometry, order);
        MeshChecks.CheckAgainstCase(definition, cells, findings);
        bool sound = MeshChecks.CheckShapes(cells, findings);
        var outerFacets = MeshChecks.OuterFacets(cells, out var overlapping);
        var binding = new Binding(definition, cells, outerFacets, findings);
        if (!sound)
            findings.ThrowIfErrors();

        MeshChecks.ReportOverlaps(mesh, overlapping, findings);
        var tree = new Lazy<CellTree>(() => new(cells));
        if (overlapping.Count == 0)
            Cracks.Check(cells, outerFacets, tree, findings);
        var domain = new Domain(binding, tree, findings);
        ConditionChecks.Check(binding, findings);
        PoreSpace.Check(domain, findings);
        FormulaChecks.Check(domain, findings);
        PropertyChecks.Check(binding, findings);
        if (definition.IsStaged && findings.Errors.Count == 0)
            StageChecks.Check(domain, findings);
        // A group that was not found may be the one that constrains the body.
        if (!binding.Boundaries.Contains(null))
            RigidMotions.Check(domain, findings);
        findings.ThrowIfErrors();
        domain.InitialBalance = new InitialBalance(binding, outerFacets);
        domain.InitialBalance.Warn(findings);
        return domain;
    }

    public Numbering Space(int field) => spacesByDegree[Degrees.Of(field, spacesByDegree.Length) - 1];

    /// <summary>One rank's share. A rank may get no cells.</summary>
    public Subdomain Part(int rank, int ranks)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rank);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(rank, ranks);
        return new SubdomainBuilder(this, rank, ranks).Build();
    }
}
