using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// For each field, an orthonormal set on which every full solve's projection error is far below the tolerance. It is all
/// that training keeps of the size of the mesh, and it stops growing when new solves bring nothing new. Bases are chosen
/// and errors are measured in its coordinates. Every method is collective.
/// </summary>
internal sealed class SnapshotArchive
{
    private const double Exact = 1e-9;

    private readonly FunctionSpaces spaces;
    private readonly double[] times;
    private readonly double accuracy;

    /// <summary>
    /// Starts each field with the harmonic extensions of its prescribed patterns, which are orthogonal to all free functions.
    /// </summary>
    public SnapshotArchive(FunctionSpaces spaces, double[] times, IEnumerable<LoadExpansion> prescribed, double accuracy)
    {
        (this.spaces, this.times, this.accuracy) = (spaces, times, accuracy);
        Sets = [.. Enumerable.Range(0, Field.CountWithInitial).Select(field => new OrthonormalSet(spaces, field))];
        (LoadExpansion Expansion, double[][] Rows)[] lifted =
            [.. prescribed.Select(expansion => (expansion, Lift(expansion)))];
        Lifted = [.. Sets.Take(Field.Count).Select(set => set.Count)];
        Lifting = [.. lifted.Select(each =>
            new ProjectedLoad(
                each.Expansion.Load, each.Expansion.Places,
                Matrix.FromRows(Lifted[each.Expansion.Load.Field], each.Rows)))];
        foreach (OrthonormalSet set in Sets)
            set.AddsOnlyFreeFunctions = true;
    }

    /// <summary>By field, the initial displacement last.</summary>
    public OrthonormalSet[] Sets { get; }

    /// <summary>How many of each field's first functions carry prescribed values.</summary>
    public int[] Lifted { get; }

    /// <summary>The coefficients of those.</summary>
    public IReadOnlyList<ProjectedLoad> Lifting { get; }

    public ArchivedRun Add(FullRun run) => Add(run, null);

    /// <summary>With the <see cref="ArchivedRun.Importance"/> of its states.</summary>
    public ArchivedRun Add(FullRun run, double[][]? importance)
    {
        double[] norms = new double[Field.Count], outside = new double[Field.Count];
        var states = new Matrix[Field.Count];
        for (int field = 0; field < Field.Count; field++)
        {
            OrthonormalSet set = Sets[field];
            int known = set.Count;
            Matrix all = run.Coefficients[field].Times(set.AbsorbAll(run.Functions[field], 1e-7 * spaces.Fineness));
            Matrix fresh = all.CopyOfColumns(known, set.Count - known);
            norms[field] = Math.Max(ArchivedRun.NormInTime(run.Coefficients[field], times), run.Resolutions[field]);

            Matrix weighted = ArchivedRun.Weighted(all, times, norms[field], importance?[field])
                .CopyOfColumns(known, fresh.Columns);
            Matrix kept = Pod.Of(weighted).Truncated([weighted], accuracy).Modes, inKept = fresh.Dots(kept);
            set.Recombine(known, kept);
            Dense.AddProduct(-1, inKept, kept, fresh);
            outside[field] = ArchivedRun.NormInTime(fresh, times);
            states[field] = Matrix.SideBySide(all.CopyOfColumns(0, known), inKept);
        }
        return new ArchivedRun(run.Parameters, states, norms, outside) { Importance = importance };
    }

    private double[][] Lift(LoadExpansion expansion) => [.. Enumerable.Range(0, expansion.Patterns.Rows).Select(row =>
    {
        int field = expansion.Load.Field;
        double[] extension = expansion.Patterns[row][..spaces.Mesh.Part.OwnedSize(field)].ToArray();
        double[] product = new double[extension.Length];
        spaces.Product.Apply(field, extension, product);
        Dense.AddScaled(-1, spaces.Riesz(field).Solve(product, 1e-11), extension);
        return Sets[field].Absorb(extension, Exact);
    })];
}
