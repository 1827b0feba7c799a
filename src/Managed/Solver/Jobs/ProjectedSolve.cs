using RomPetsc.Assembly;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Jobs;

/// <summary>
/// What is needed of a full solve to measure a reduced run that takes the same steps later. For a state v and the modes Φ,
/// ‖v − Φa‖² = ‖v‖² − 2 a·(Φ, v) + a·(Φ, Φ) a, so nothing of the size of the mesh is kept. All is collective.
/// </summary>
/// <param name="spaces">Give the product.</param>
/// <param name="modes">For each field, rows of nodal values.</param>
internal sealed class ProjectedSolve(FunctionSpaces spaces, Matrix[] modes)
{
    private readonly Dictionary<(int Phase, int Field), Matrix> gramians = [];
    private readonly List<double> steps = [0];
    private readonly List<(int Phase, (double Squared, double[] Products)[] ByField)> stages = [];

    public TimeGrid Grid => new(spaces.Mesh.Case.Time.Scheme, [.. steps]);

    /// <summary>Begins another solve.</summary>
    public void Clear()
    {
        steps.RemoveRange(1, steps.Count - 1);
        stages.Clear();
    }

    /// <summary>Notes the step that the model has just taken.</summary>
    public void Add(FullOrderModel full)
    {
        int phase = full.Instance.Phases.At(full.Time);
        steps.Add(full.Time);
        foreach (FieldVector state in full.Stages)
            stages.Add((phase, [.. Enumerable.Range(0, Field.Count).Select(field => Project(phase, field, state[field]))]));
    }

    /// <summary>Each field's norm in L²(time; H¹), and that of a reduced run's error.</summary>
    /// <param name="states">For each field, the run's coefficients: a row for t = 0 and for each stage.</param>
    public IEnumerable<(double Whole, double Missed)> Norms(Matrix[] states)
    {
        double[] times = Grid.Times;
        for (int field = 0; field < Field.Count; field++)
        {
            double whole = 0, missed = 0;
            foreach (var (before, (phase, byField)) in stages.Index())
            {
                var (squared, products) = byField[field];
                Matrix state = states[field].Slice(before + 1, 1);
                double ofReduced = Dense.Dot(state.Times(Gramian(phase, field)).Values, state.Values);
                double weight = (times[before + 1] - times[before]) / times[^1];
                whole += weight * squared;
                missed += weight * (squared - 2 * Dense.Dot(products, state.Values) + ofReduced);
            }
            yield return (Math.Sqrt(whole), Math.Sqrt(Math.Max(0, missed)));
        }
    }

    private (double Squared, double[] Products) Project(int phase, int field, ReadOnlySpan<double> function)
    {
        double[] applied = new double[spaces.Mesh.Part.OwnedSize(field)], products = new double[modes[field].Rows];
        double squared = spaces.Product(phase).SquaredNorm(field, function[..applied.Length], applied);
        Dense.AddRowDots(modes[field], applied, products);
        spaces.Mesh.Ranks.Sum(products);
        return (squared, products);
    }

    private Matrix Gramian(int phase, int field)
    {
        if (!gramians.TryGetValue((phase, field), out Matrix? gramian))
        {
            gramians[(phase, field)] = gramian = Matrix.FromRows(
                modes[field].Rows,
                [.. Enumerable.Range(0, modes[field].Rows).Select(mode => Project(phase, field, modes[field][mode]).Products)]);
        }
        return gramian;
    }
}
