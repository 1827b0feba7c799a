namespace RomPetsc.Cases;

/// <summary>
/// Says that a quantity is the mean or the integral over what is there of its group at each time. An integral is for each metre
/// of thickness in plane strain, and for the whole ring in axisymmetry.
/// </summary>
internal sealed class GroupSum(bool isMean)
{
    public bool IsMean => isMean;

    /// <summary>As the case's <c>over</c>.</summary>
    public string Name => isMean ? "mean" : "integral";

    /// <summary>Only the mesh tells facets from cells, so this is noted when the case is bound, and a model keeps it.</summary>
    public bool IsOverFacets { get; set; }

    /// <summary>From that of what is summed.</summary>
    public string UnitOf(string unit) => isMean ? unit : $"{unit}·{(IsOverFacets ? "m²" : "m³")}".TrimStart('·');
}
