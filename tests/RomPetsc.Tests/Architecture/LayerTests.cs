using System.Reflection;
using NetArchTest.Rules;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Architecture;

/// <summary>The layers of docs/contributing/architecture.md, checked in the compiled code.</summary>
public class LayerTests
{
    /// <summary>From the bottom up. A namespace includes those inside it.</summary>
    private static readonly string[] Layers =
    [
        "Progress", "Input", "Collectives", "Numerics", "Time", "Meshes", "Elements", "Partitioning", "Physics", "Cases",
        "Discretisation", "Assembly", "Storage", "Reduced", "Output", "Studies", "Interop", "Distributed", "FullOrder",
        "Checkpoints", "Training", "Jobs", "Runs", "Cli",
    ];

    private static readonly System.Reflection.Assembly[] Product =
    [
        .. new[] { "Core", "Output", "Studies", "Interop", "Solver", "Library" }.Select(name => $"RomPetsc.{name}")
            .Append("rompetsc").Select(name => System.Reflection.Assembly.Load(new AssemblyName(name))),
    ];

    private static readonly Types All = Types.InAssemblies(Product);

    [Fact]
    public void No_layer_uses_one_above_it() => Assert.Empty(
        Layers[..^1].SelectMany((layer, index) => Uses(layer, Layers[(index + 1)..])));

    [Fact]
    public void Every_namespace_is_in_a_layer_that_the_manual_lists()
    {
        string manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "contributing", "architecture.md"));
        IEnumerable<string> found = Product.SelectMany(assembly => assembly.GetTypes())
            .Select(type => type.Namespace?.Split('.') is ["RomPetsc", var layer, ..] ? layer : null).OfType<string>().Distinct();

        Assert.Equal(Layers.Order(), found.Order());
        Assert.All(Layers, layer => Assert.Contains($"`{layer}`", manual));
    }

    [Fact]
    public void Assembly_storage_and_reduction_know_no_single_law()
    {
        string[] laws =
        [
            .. from type in typeof(ILaw).Assembly.GetTypes()
               where type.IsValueType && (type.IsAssignableTo(typeof(ILaw)) || type.IsAssignableTo(typeof(ISkeleton)))
               select type.FullName["RomPetsc.".Length..],
        ];

        Assert.NotEmpty(Uses("Physics", laws));
        Assert.Empty(new[] { "Assembly", "Storage", "Reduced", "Distributed", "FullOrder", "Checkpoints", "Training" }
            .SelectMany(layer => Uses(layer, laws)));
    }

    [Fact]
    public void Assembly_reduction_and_training_know_nothing_of_what_laws_are_made_of()
    {
        string[] parts = ["Physics.Rock", "Physics.Skeletons", "Physics.Boundaries"];

        Assert.All(parts, part => Assert.NotEmpty(Uses("Cases", part)));
        Assert.Empty(new[] { "Assembly", "Storage", "Reduced", "Training" }.SelectMany(layer => Uses(layer, parts)));
    }

    [Fact]
    public void The_check_sees_a_use_where_there_is_one() => Assert.NotEmpty(Uses("FullOrder", "Interop"));

    private static IEnumerable<string> Uses(string layer, params string[] others) =>
        All.That().ResideInNamespace($"RomPetsc.{layer}")
            .ShouldNot().HaveDependencyOnAny([.. others.Select(other => $"RomPetsc.{other}")])
            .GetResult().FailingTypes.Select(type => $"{type.FullName}: {type.Explanation}");
}
