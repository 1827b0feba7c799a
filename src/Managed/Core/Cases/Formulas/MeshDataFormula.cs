using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases.Formulas;

/// <summary>A property that is a multiple of one of the mesh's <c>$ElementData</c>. It is NaN without its cell.</summary>
/// <param name="name">As the mesh file has it.</param>
/// <param name="column">Its place in <see cref="CaseDefinition.MeshData"/>.</param>
/// <param name="scale">What multiplies the cell's value.</param>
/// <param name="origin">Where the case gives it.</param>
internal sealed class MeshDataFormula(string name, int column, Formula scale, Origin origin)
    : Formula($"{scale.Text} × mesh data '{name}'", scale.Dependence | Dependence.MeshData, origin)
{
    public string Name => name;

    public int Column => column;

    public Formula Scale => scale;

    public override string Canonical => $"({scale.Canonical})*mesh_data({name})";

    public override IReadOnlyList<int> ParametersUsed => scale.ParametersUsed;

    /// <summary>Any property as a formula, times one of its cell's data if the column is not null.</summary>
    public static (Formula Scale, int? Column) Split(Formula property) =>
        property is MeshDataFormula data ? (data.Scale, data.Column) : (property, null);

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) => double.NaN;

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) => new(double.NaN, double.NaN, double.NaN);
}
