using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Boundaries;

/// <summary>A leaky wall: water leaves at c (p − p∞), in kg/(m² s).</summary>
internal readonly struct Leakage : ILaw
{
    private const int Coefficient = 0, Outside = 1;

    public static LawDeclaration Declaration { get; } = new(Field.Pressure);

    public static BoundaryLaw Definition { get; } = new(
        "leakage",
        new PointLaw<Leakage>(default),
        new("coefficient", "kg/(m² s Pa)", Interval.NotNegative, Interval.Any, "the outflow for each Pa of excess pressure"),
        FieldProperties.Pressure with { Help = "the pressure outside" });

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T excess = point.Initial(InitialRow.Pressure) - point.Load(Outside) + point.Change(Strain.P);
        point.SetFlux(Strain.P, point.Load(Coefficient) * excess);
    }
}
