using PureHDF;
using RomPetsc.Input;
using static RomPetsc.Meshes.Med.Hdf5File;

namespace RomPetsc.Meshes.Med;

/// <summary>The fields of a MED file that have values on cells.</summary>
internal sealed class MedFields(MeshFile file, Hdf5File hdf)
{
    private const string OnCells = "MAI.", NoProfile = "MED_NO_PROFILE_INTERNAL";

    private readonly Dictionary<(string, int), int[]> profiles = [];

    public IH5Group[] All { get; } =
    [
        .. Groups(Find(hdf.Root, "CHA")).Where(field => Groups(field) is [var step, ..]
            && Groups(step).Any(part => part.Name.StartsWith(OnCells, StringComparison.Ordinal))),
    ];

    /// <summary>The values on so many cells of one type. A profile restricts them to some of those.</summary>
    public IEnumerable<(int Cell, double Value)> Values(IH5Group field, string type, int cells)
    {
        IH5Group[] steps = Groups(field);
        RequireOne(steps.Length, "time steps");
        RequireOne(Integer(field, "NCO"), "components");
        foreach (IH5Group part in Groups(Find(steps[0], OnCells + type)))
        {
            RequireOne(Integer(part, "NGA", absent: 1), "Gauss points in a cell");
            int[] places = part.Name == NoProfile ? [.. Enumerable.Range(1, cells)] : Profile(part.Name, cells);
            foreach (var (place, value) in places.Zip(hdf.Numbers(part, "CO", places.Length)))
                yield return (place - 1, value);
        }

        void RequireOne(long count, string things)
        {
            if (count != 1)
            {
                throw file.Refusal(
                    $"The field '{TextFile.Excerpt(field.Name)}' has {count} {things}.", "Save it with one value for each cell.");
            }
        }
    }

    private int[] Profile(string name, int cells)
    {
        if (!profiles.TryGetValue((name, cells), out int[]? places))
        {
            IH5Group profile = Group(Group(hdf.Root, "PROFILS"), name);
            profiles[(name, cells)] = places = hdf.Integers(profile, "PFL", Integer(profile, "NBR"), 1, cells);
        }
        return places;
    }
}
