using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>The <see cref="InitialTangent"/> of each region, projected on modes: a row for each test mode.</summary>
/// <param name="modes">How many each field has, both as trial and as test functions.</param>
internal sealed class LinearOperator(int[] modes)
{
    private readonly Matrix instant = new(modes.Sum(), modes.Sum()), rates = new(modes.Sum(), modes.Sum());
    private readonly int[] firsts = [.. modes.Select((_, field) => modes[..field].Sum())];

    /// <summary>Fills the matrices anew, and gives this operator.</summary>
    public LinearOperator Assemble(IReadOnlyList<ProjectedOperator> regions, InitialTangents tangents)
    {
        instant.Values.Clear();
        rates.Values.Clear();
        foreach (ProjectedOperator region in regions)
        {
            foreach (InitialTangent.Entry entry in tangents.Of(region).Entries)
            {
                Add(entry.Instant, region, entry, tangents, instant);
                Add(entry.Rate, region, entry, tangents, rates);
            }
        }
        return this;
    }

    /// <summary>The Jacobian of a stage of this weight. With no weight it holds the forces and the storage.</summary>
    public Matrix ForStage(double weight)
    {
        Matrix jacobian = instant.Copy();
        Dense.AddScaled<double>(weight, rates.Values, jacobian.Values);
        return jacobian;
    }

    private void Add(double slope, ProjectedOperator region, InitialTangent.Entry entry, InitialTangents tangents, Matrix sum)
    {
        int test = Strain.FieldOf(entry.Flux), trial = Strain.FieldOf(entry.Strain);
        double[] geometry = tangents.Instance.Geometry;
        for (int index = 0; index < geometry.Length && slope != 0 && modes[trial] > 0; index++)
        {
            var (row, column) = ProjectedOperator.Corner(entry.Flux, entry.Strain, tangents.Strains, modes, modes, index);
            for (int mode = 0; mode < modes[test]; mode++)
            {
                Dense.AddScaled<double>(
                    slope * geometry[index], region.Integrals[row + mode].Slice(column, modes[trial]),
                    sum[firsts[test] + mode].Slice(firsts[trial], modes[trial]));
            }
        }
    }
}
