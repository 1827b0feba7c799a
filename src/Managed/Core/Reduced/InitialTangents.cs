using RomPetsc.Assembly;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>The initial tangents of one case instance, each made when first asked for.</summary>
internal sealed class InitialTangents(CaseInstance instance, StrainSet strains)
{
    private readonly Dictionary<int, InitialTangent> known = [];

    public CaseInstance Instance => instance;

    public StrainSet Strains => strains;

    public InitialTangent Of(ProjectedOperator region) =>
        known.TryGetValue(region.Term, out InitialTangent? tangent)
            ? tangent
            : known[region.Term] = new InitialTangent(instance, region.Term, region.Place, strains);
}
