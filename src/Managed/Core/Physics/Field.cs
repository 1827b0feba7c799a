namespace RomPetsc.Physics;

/// <summary>The unknown fields. Whatever is held field by field is in this order.</summary>
internal static class Field
{
    public const int Displacement = 0;
    public const int Pressure = 1;
    public const int Temperature = 2;
    public const int Count = 3;

    /// <summary>The displacement of the preliminary elastic solve. It is no unknown of a step, but has modes like one.</summary>
    public const int InitialDisplacement = 3;
    public const int CountWithInitial = 4;

    public static IReadOnlyList<string> Symbols { get; } = ["u", "p", "T"];

    /// <summary>The unknown whose finite element space this field shares.</summary>
    public static int SpaceOf(int field) => field == InitialDisplacement ? Displacement : field;

    /// <summary>Whether the field's equation balances changes over a step, so that its loads are rates.</summary>
    public static bool Evolves(int field) => field is Pressure or Temperature;
}
