using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Cases.Terms;

/// <summary>
/// The laws of a case's terms at one choice of the parameters. It keeps what those laws are made of from the layers above, which
/// know a law only by its declaration.
/// </summary>
internal sealed class TermLaws
{
    private readonly CaseDefinition definition;
    private readonly double[] parameters;
    private readonly Surroundings surroundings;
    private readonly PointLaw?[] laws;

    public TermLaws(CaseDefinition definition, double[] parameters)
        : this(definition, parameters, new Surroundings(definition.Water.At(parameters), definition.Gravity))
    {
    }

    private TermLaws(CaseDefinition definition, double[] parameters, Surroundings surroundings) =>
        (this.definition, this.parameters, this.surroundings, laws) =
            (definition, parameters, surroundings, new PointLaw?[definition.Terms.Count]);

    /// <summary>Each law is made when it is first needed.</summary>
    public PointLaw this[int term] => laws[term] ??= definition.Terms[term].CreateLaw(parameters, surroundings);

    public TermLaws WithoutGravity() => new(definition, parameters, surroundings with { Gravity = default });

    /// <summary>The drained one of the softest material, in Pa.</summary>
    public double LeastBulkModulus() => definition.Materials.Min(material => material.Law.BulkModulus(material.At(parameters)));

    /// <summary>
    /// Sets the state of points whose start has <see cref="PointStates.Offsets"/> from the case's. The enthalpy of water must
    /// count from the same temperature on both sides of the material's border, so it does not start at zero there.
    /// </summary>
    public void OffsetState(MaterialDefinition material, PointStates states)
    {
        if (material.IsDry)
            return;
        Span<double> warmer = states.Offsets![Field.Temperature];
        Water water = material.WaterAt(parameters);
        for (int point = 0; point < warmer.Length; point++)
        {
            double halfway = states.Initial[InitialRow.Temperature, point] - warmer[point] / 2;
            states.Old[Variable.Enthalpy, point] +=
                water.At(halfway, states.Initial[InitialRow.Pressure, point]).HeatCapacity * warmer[point];
        }
    }
}
