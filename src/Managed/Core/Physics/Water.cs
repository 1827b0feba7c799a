namespace RomPetsc.Physics;

/// <summary>μ(T) = A·exp(B/T), in Pa s. B = 0 is a constant viscosity.</summary>
internal readonly record struct AndradeViscosity(double A, double B);

/// <summary>α_w(T) = A·ln(T − Offset) + B, a linear coefficient in 1/K, for T above Offset. A = 0 is a constant.</summary>
internal readonly record struct LogarithmicExpansion(double A, double B, double Offset);

/// <summary>The pore water, in SI units.</summary>
internal readonly record struct Water(
    double Density, double BulkModulus, double HeatCapacity, AndradeViscosity Viscosity, LogarithmicExpansion Expansion);
