using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>How the drained rock answers strain. docs/contributing/adding-physics.md walks through one.</summary>
internal interface ISkeleton
{
    /// <summary>Its state follows that of the pores, from <see cref="Variable.FirstOfSkeleton"/> on.</summary>
    static abstract LawDeclaration Declaration { get; }

    /// <summary>Whether a rock with these properties loses strength as it yields.</summary>
    static virtual bool Softens(PropertyValues rock) => false;

    /// <summary>
    /// Replaces the strain since t = 0, less its thermal part, with the change of effective stress since t = 0. Gives the
    /// <see cref="StateVariable.PlasticStrain"/>, which is zero in a law without one. In a stage of no weight the answer must be
    /// elastic.
    /// </summary>
    T StrainToStress<T, TPoint>(ref Symmetric<T> tensor, in SkeletonLoad<T> load, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;

    /// <summary>Sets the outputs that its <see cref="RockLaw"/> declares, from the new state.</summary>
    void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>;
}
