using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics.Skeletons;

/// <summary>How the drained rock answers strain. docs/adding-a-law.md walks through one.</summary>
internal interface ISkeleton
{
    /// <summary>How many it keeps, from <see cref="Variable.FirstOfSkeleton"/> on. They start at zero.</summary>
    static abstract int InternalVariables { get; }

    /// <summary>Whether stress is a constant matrix times strain, so that one factorisation serves a whole run.</summary>
    static abstract bool IsLinear { get; }

    /// <summary>The drained bulk modulus K in Pa, for the storage and heat terms.</summary>
    double BulkModulus { get; }

    /// <summary>
    /// Replaces the strain since t = 0, less its thermal part, with the change of effective stress since t = 0.
    /// With dt = 0 the answer must be elastic.
    /// </summary>
    void StrainToStress<T, TPoint>(ref Symmetric<T> tensor, T kelvin, double dt, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;
}
