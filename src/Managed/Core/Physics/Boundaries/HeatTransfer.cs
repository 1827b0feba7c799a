using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Boundaries;

/// <summary>Newton's law of cooling: heat leaves at h (T − T∞), in W/m².</summary>
internal readonly struct HeatTransfer : ILaw
{
    private const int Coefficient = 0, Outside = 1;

    public static LawDeclaration Declaration { get; } = new(Field.Temperature);

    public static BoundaryLaw Definition { get; } = new(
        "heat_transfer",
        new PointLaw<HeatTransfer>(default),
        new("coefficient", "W/(m² K)", Interval.NotNegative, Interval.Any, "the heat transfer coefficient"),
        FieldProperties.Temperature with { Help = "the absolute temperature outside" });

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T excess = point.Initial(InitialRow.Temperature) - point.Load(Outside) + point.Change(Strain.T);
        point.SetFlux(Strain.T, point.Load(Coefficient) * excess);
    }
}
