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
        Location? at = Locate(what, probe, binding, locator, findings);
        if (at is not null && probe.Material is null && MaterialsAt(at.Value, binding, locator) is [var own, var other, ..] all)
        {
            var position = Enumerable.Range(0, binding.Cells.Dimension).Select(axis => probe.Position[axis]);
            findings.Warn(
                probe.Origin,
                $"{what} lies on the border between '{string.Join("' and '", all)}', where stresses jump. It is read in '{own}'.",
                $"Choose its side, as in {{ position = [{string.Join(", ", position)}], material = \"{other}\" }}.");
        }
        return at;
    }

    /// <summary>Collective. The first point that cannot be placed gives the error, and it and the rest get no cell.</summary>
    public static Location[] Place(ProbeLine line, Binding binding, Locator locator, Findings findings)
    {
        var places = new Location[line.Count];
        string[] before = [];
        bool mayWarn = line.Material is null;
        foreach (var (index, point) in line.Points.Index())
        {
            if (Locate($"Point {index + 1} of the line '{line.Name}'", point, binding, locator, findings) is not { } at)
                break;
            places[index] = at;

            // A line is meant to cross borders. Only along one could its points fall on either side by chance.
            string[] here = mayWarn ? MaterialsAt(at, binding, locator) : [];
            if (here.Intersect(before).ToArray() is [var one, var other, ..])
            {
                findings.Warn(
                    line.Origin,
                    $"The line '{line.Name}' runs along the border between '{one}' and '{other}', where stresses jump. "
                        + "Its points may be read on either side.",
                    $"Choose one, as in material = \"{other}\".");
                mayWarn = false;
            }
            before = here;
        }
        return places;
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

    private static Location? Locate(string what, Probe probe, Binding binding, Locator locator, Findings findings)
    {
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
        return probe.Material is null ? OnLastingSide(anywhere, binding.Occupancy, locator)
            : chosen < 0 ? null
            : locator.Locate(
                $"{what}, which is in '{names[found]}',", probe.Position, $"its material '{names[chosen]}'",
                cell => binding.Occupancy.Fills(chosen, cell), probe.Origin, findings);
    }

    /// <summary>The material that is read at a point, and then those on whose border it lies.</summary>
    private static string[] MaterialsAt(Location at, Binding binding, Locator locator) =>
    [
        .. locator.PartsBeside(at, binding.Occupancy.Lasting)
            .Where(other => other >= 0 && binding.Case.Materials[other].Period.Until > 0)
            .Prepend(binding.Occupancy.LastingAt(at)).Select(material => binding.Case.Materials[material].Group),
    ];
}
