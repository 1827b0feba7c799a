using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Discretisation;

/// <summary>
/// A small case, of which a test writes only the tables that it is about. Whatever is bound or refused here must be so on three
/// ranks too.
/// </summary>
internal sealed record TestCase(string Tables = TestCase.Rollers)
{
    public const string Rollers = "[boundaries.boundary]\nnormal_displacement = 0\n";

    public string[] Materials { get; init; } = ["all"];

    public string Initial { get; init; } = "temperature = 300\npressure = 0";

    public string Top { get; init; } = "";

    public string InMaterial { get; init; } = "";

    /// <summary>Further lines, by material.</summary>
    public Dictionary<string, string> InSome { get; init; } = [];

    public int Order { get; init; } = 2;

    public int Refine { get; init; }

    public bool Axisymmetric { get; init; }

    public Findings Findings { get; } = new();

    public CaseDefinition Definition => CaseReader.Read(new CaseSource("case.toml", Text, new Dictionary<string, string>()));

    public string Text => $$"""
        {{Top}}
        [mesh]
        file = "grid.msh"
        order = {{Order}}{{(Refine > 0 ? $"\nrefine = {Refine}" : "")}}
        axisymmetric = {{(Axisymmetric ? "true" : "false")}}
        [time]
        end = 10
        steps = 5
        [water]
        density = 1000
        bulk_modulus = 2e9
        heat_capacity = 4180
        viscosity = 1e-3
        thermal_expansion = { law = "logarithmic", a = 9.52e-5, b = -2.19e-4, offset = 273 }
        {{string.Concat(Materials.Select(Material))}}
        [initial]
        {{Initial}}
        {{Tables}}
        """;

    public Domain Bind(Mesh mesh)
    {
        CaseDefinition definition = Definition;
        string alone = Outcome(mesh);
        Assert.All(ThreadRanks.Run(3, ranks => Outcome(ThreadRanks.Deal(mesh, ranks))), shared => Assert.Equal(alone, shared));
        return Domain.Bind(definition, mesh, Findings);
    }

    public T[] OnRanks<T>(Mesh mesh, int count, Func<Domain, T> take) =>
        ThreadRanks.Run(count, ranks => take(Domain.Bind(Definition, ThreadRanks.Deal(mesh, ranks), new Findings())));

    public Subdomain[] Parts(Mesh mesh, int ranks) => OnRanks(mesh, ranks, domain => domain.Part());

    public Subdomain Whole(Grid grid) => Bind(grid.Build()).Part();

    public string Refusal(Mesh mesh)
    {
        _ = Definition;
        return Assert.Throws<InputException>(() => Bind(mesh)).Message;
    }

    /// <summary>The messages, and a sum over all that files rest on.</summary>
    private string Outcome(Mesh mesh)
    {
        var findings = new Findings();
        try
        {
            Subdomain part = Domain.Bind(Definition, mesh, findings).Part();
            long[] hashes =
            [
                .. part.Blocks.Concat(part.BoundaryBlocks).SelectMany(block => block.Ids.Select((id, cell) => Hash(
                    id, block.Term, block.CellIds[cell], block.Positions[cell * block.Points]))),
                .. part.OutputPoints.Select(point => Hash(point.Number, point.Material, point.Probe, point.Position)),
                .. from field in Enumerable.Range(0, Field.Count)
                   from phase in part.Case.Phases.All
                   let nodes = part.Nodes(field)
                   let constrained = part.Constraints(field, phase).Nodes.ToHashSet()
                   from node in Enumerable.Range(0, nodes.Owned)
                   select Hash(nodes.Canonical[node], field, phase, nodes.Positions[node], constrained.Contains(node)),
            ];
            return $"{Text(findings.Warnings)} {mesh.Ranks.AllGather([hashes.Sum()]).Sum()}";
        }
        catch (InputException refusal)
        {
            return Text([.. findings.Warnings, .. refusal.Diagnostics]);
        }

        static long Hash(params object[] values) => values.Aggregate(0, HashCode.Combine);

        static string Text(IEnumerable<Diagnostic> all) => string.Join('\n', all.Select(each => each.ToString()).Order());
    }

    private string Material(string name) => $"""
        [materials."{name}"]
        young_modulus = 1e9
        poisson_ratio = 0.25
        biot_coefficient = 0.5
        thermal_expansion = 1e-5
        permeability = 1e-18
        porosity = 0.2
        density = 2000
        solid_heat_capacity = 800
        thermal_conductivity = 2
        {InMaterial}{InSome.GetValueOrDefault(name)}

        """;
}

internal static class SubdomainQueries
{
    /// <summary>The local vector of the chosen loads of a field, summed.</summary>
    public static double[] Sum(this Subdomain part, int field, Func<Load, bool> chosen, double time = 1)
    {
        var local = new double[part.Nodes(field).Count * part.Components(field)];
        foreach (var placed in part.Loads.Where(placed => placed.Load.Field == field && chosen(placed.Load)))
            placed.AddTo([.. placed.Points.Select(point => placed.Load.Evaluate([], point, time))], local);
        return local;
    }

    public static double[] Sum(this Subdomain part, int field, LoadRole role, double time = 1) =>
        part.Sum(field, load => load.Role == role, time);

    /// <summary>A local vector of displacements or forces, node by node.</summary>
    public static Point3[] Vectors(this Subdomain part, double[] local) =>
        [.. local.Chunk(part.Dimension).Select(node => new Point3(node[0], node[1], node.ElementAtOrDefault(2)))];

    /// <summary>The local nodes at which water can cross the boundary and the temperature is free.</summary>
    public static int[] OpenNodes(this Subdomain part) =>
        [.. (part.BoundaryBlocks.Select(block => block.TestedNodes).FirstOrDefault(nodes => nodes is not null) ?? [])
            .Index().Where(node => node.Item).Select(node => node.Index)];

    public static double Volume(this Subdomain part) => part.Blocks.Sum(block => block.Weights.Sum());
}
