using RomPetsc.Cases;
using RomPetsc.Input;

namespace RomPetsc.Discretisation;

/// <summary>Chooses the cell that a probe reads. Stresses jump between materials, so on a border the side matters.</summary>
internal static class ProbePlacement
{
    /// <summary>Collective. Null after an error.</summary>
    public static Location? Place(Probe probe, Binding binding, Locator locator, Findings findings)
    {
        string what = $"The probe '{probe.Name}'";
        string[] names = [.. binding.Case.Materials.Select(material => material.Group)];
        int chosen = probe.Material is null ? -1 : Spelling.IndexOf(probe.Material, names);
        if (probe.Material is not null && chosen < 0)
        {
            findings.Error(
                probe.Origin,
                $"{what} names the material '{TextFile.Excerpt(probe.Material)}', which the case does not have.",
                Spelling.Suggest(probe.Material, names));
        }

        // A cell without a material has been reported as an error.
        if (locator.Locate(what, probe.Position, probe.Origin, findings) is not { } anywhere
            || binding.Occupancy.LastingAt(anywhere) is not (>= 0 and int found))
        {
            return null;
        }
        if (chosen >= 0)
        {
            return locator.Locate(
                $"{what}, which is in '{names[found]}',", probe.Position, $"its material '{names[chosen]}'",
                cell => binding.Occupancy.Fills(chosen, cell), probe.Origin, findings);
        }

        anywhere = OnLastingSide(anywhere, binding.Occupancy, locator);
        found = binding.Occupancy.LastingAt(anywhere);
        string[] others = [.. locator.PartsBeside(anywhere, binding.Occupancy.Lasting)
            .Where(other => other >= 0 && binding.Case.Materials[other].Period.Until > 0).Select(other => names[other])];
        if (probe.Material is null && others.Length > 0)
        {
            var position = Enumerable.Range(0, binding.Cells.Dimension).Select(axis => probe.Position[axis]);
            findings.Warn(
                probe.Origin,
                $"{what} lies on the border between '{names[found]}' and '{string.Join("' and '", others)}', "
                    + $"where stresses jump. It is read in '{names[found]}'.",
                $"Choose its side, as in {{ position = [{string.Join(", ", position)}], material = \"{others[0]}\" }}.");
        }
        return anywhere;
    }

    /// <summary>A point on the wall of an excavation belongs to the side that stays.</summary>
    public static Location OnLastingSide(Location at, Occupancy occupancy, Locator locator)
    {
        int[] lasting = occupancy.Lasting;
        int own = occupancy.LastingAt(at);
        if (own < 0 || occupancy.IsPermanent(own))
            return at;
        int best = locator.PartsBeside(at, lasting).Where(other => other >= 0).Prepend(own).MinBy(occupancy.Precedence);
        return best == own ? at
            : locator.Locate("", at.Position, "", cell => lasting[cell] == best, default, new Findings()) ?? at;
    }
}
