using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;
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
    private readonly double accuracy;

    /// <summary>
    /// Starts each field with the harmonic extensions of its prescribed patterns, which are orthogonal to all free functions.
    /// </summary>
    public SnapshotArchive(FunctionSpaces spaces, IEnumerable<LoadExpansion> prescribed, double accuracy)
    {
        (this.spaces, this.accuracy) = (spaces, accuracy);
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
        double[] times = run.Grid.Times, norms = new double[Field.Count], outside = new double[Field.Count];
        Phases phases = spaces.Mesh.Case.Phases.For(run.Parameters);
        var states = new Matrix[Field.Count];
        for (int field = 0; field < Field.Count; field++)
        {
            OrthonormalSet set = Sets[field];
            norms[field] = Math.Max(ArchivedRun.NormInTime(run.Coefficients[field], times), run.Resolutions[field]);
            double[] weights = ArchivedRun.StepWeights(run.Coefficients[field], times, norms[field], importance?[field]);
            List<Matrix> byPhase = [];
            int first = 0;
            foreach (var stages in Enumerable.Range(0, times.Length).GroupBy(stage => phases.At(times[stage])))
            {
                // The run's functions of a phase follow those of the phase before.
                Matrix rows = run.Coefficients[field].Slice(stages.First(), stages.Count());
                int count = Math.Max(0, stages.Max(stage => run.Coefficients[field][stage].LastIndexOfAnyExcept(0)) + 1 - first);
                set.Phase = stages.Key;
                var (kept, lost) = Absorb(
                    set, rows.CopyOfColumns(first, count), run.Functions[field].Slice(first, count), weights[stages.First()..]);
                outside[field] += stages.Index().Where(each => each.Item > 0).Sum(
                    each => (times[each.Item] - times[each.Item - 1]) * lost[each.Index]);
                byPhase.Add(kept);
                first += count;
            }
            (outside[field], states[field]) = (Math.Sqrt(outside[field] / times[^1]), Matrix.Stack(set.Count, byPhase));
        }
        return new(run.Parameters, run.Grid, states, norms, outside) { Importance = importance, IsRough = run.IsRough };
    }

    /// <summary>
    /// Adds the POD modes of what is new in some states, found by the method of snapshots. Gives the states' coefficients, and
    /// the squared norm of what each loses.
    /// </summary>
    private (Matrix Kept, double[] Lost) Absorb(OrthonormalSet set, Matrix coefficients, Matrix functions, double[] weights)
    {
        var (inKnown, rests) = set.Split(functions);
        Matrix products = coefficients.Times(set.Products(rests, rests, set.Phase)), weighted = coefficients.Copy();
        Matrix weightedProducts = products.Copy();
        for (int row = 0; row < weighted.Rows; row++)
        {
            Dense.Scale(weights[row], weighted[row]);
            Dense.Scale(weights[row], weightedProducts[row]);
        }
        var (vectors, values) = Pod.OfGramian(weightedProducts.Dots(weighted), functions.Rows);
        int count = Enumerable.Range(0, values.Length + 1).First(count => values[count..].Sum() <= accuracy * accuracy);
        Matrix modes = vectors.Slice(0, count).Times(weighted);
        for (int mode = 0; mode < count; mode++)
            Dense.Scale(1 / Math.Sqrt(values[mode]), modes[mode]);

        // The weakest modes are not quite orthonormal, so the states are projected on the functions that the set makes of them.
        int known = set.Count;
        set.AbsorbAll(modes.Times(rests), Exact);
        Matrix inNew = coefficients.Dots(set.Products(set.Functions.Slice(known, set.Count - known), rests, set.Phase));
        return (
            Matrix.SideBySide(coefficients.Times(inKnown), inNew),
            [.. Enumerable.Range(0, inNew.Rows).Select(row =>
                Math.Max(0, Dense.Dot(products[row], coefficients[row]) - Dense.Dot(inNew[row], inNew[row])))]);
    }

    private double[][] Lift(LoadExpansion expansion) => [.. Enumerable.Range(0, expansion.Patterns.Rows).Select(row =>
    {
        int field = expansion.Load.Field, phase = Sets[field].Phase = ((Pattern.OnBoundary)expansion.Load.Pattern).Phase;
        double[] prescribed = expansion.Patterns[row][..spaces.Mesh.Part.OwnedSize(field)].ToArray();
        return Sets[field].Absorb(spaces.ExtendHarmonically(field, phase, prescribed), Exact);
    })];
}
