using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// Runs the laws at sets of points through time, and keeps their internal variables. What it returns lasts until the next call.
/// </summary>
internal sealed class MaterialPoints
{
    private readonly IReadOnlyList<PointSet> sets;
    private readonly PointLaw[] laws;
    private readonly PointStates[] states;
    private readonly Matrix changes, results;
    private PointTangent? tangent;
    private int pointsInChanges;

    public MaterialPoints(IReadOnlyList<PointSet> sets)
    {
        this.sets = sets;
        laws = new PointLaw[sets.Count];
        states = new PointStates[sets.Count];
        int most = sets.Select(set => set.Points).DefaultIfEmpty().Max();
        changes = new Matrix(Strain.Count, most);
        results = new Matrix(Math.Max(Strain.Count, PointOutputs.Count), most);
    }

    /// <summary>The generalised strains of the last evaluation.</summary>
    public Span<double> Changes => changes.Values[..(Strain.Count * pointsInChanges)];

    public PointStates StatesOf(int set) => states[set];

    /// <summary>Goes back to t = 0. The displacement is the preliminary solve's; it is empty if there was none.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        for (int set = 0; set < sets.Count; set++)
        {
            laws[set] = instance.Law(sets[set].Law);
            states[set] = instance.InitialStates(sets[set].Law, sets[set].Positions);
            if (!initialDisplacement.IsEmpty)
                SetEquilibriumStress(set, instance, initialDisplacement);
        }
    }

    /// <summary>The weighted fluxes at the end of a step, one row for each strain component.</summary>
    public Span<double> Fluxes(int set, FieldVector state, double dt)
    {
        Interpolate(sets[set], state);
        laws[set].Evaluate(Changes, states[set], sets[set].Weights, dt, results.Values);
        return results.Values[..(Strain.Count * pointsInChanges)];
    }

    /// <summary>
    /// One row for each of the <see cref="PointOutputs"/> but the principal stresses. With dt = 0 it reads a committed state.
    /// </summary>
    public Span<double> Read(int set, FieldVector state, double dt)
    {
        Interpolate(sets[set], state);
        laws[set].Read(Changes, states[set], dt, results.Values);
        return results.Values[..(PointOutputs.Count * pointsInChanges)];
    }

    public PointTangent Tangent(int set, FieldVector state, double dt)
    {
        Interpolate(sets[set], state);
        tangent ??= new PointTangent(changes.Columns);
        tangent.Compute(laws[set], sets[set].Strains, Changes, states[set], sets[set].Weights, dt);
        return tangent;
    }

    /// <summary>Makes the last evaluation of every set the start of the next step.</summary>
    public void Commit()
    {
        foreach (PointStates points in states)
            points.Commit();
    }

    private void Interpolate(PointSet set, FieldVector state)
    {
        // Unused generalised strains must read zero, and their rows move with the number of points.
        if (set.Points != pointsInChanges)
            ClearChanges(set.Points);
        for (int field = 0; field < Field.Count; field++)
            set.Interpolate(field, state[field], set.RowsOf(field, Changes));
    }

    private void ClearChanges(int points)
    {
        pointsInChanges = points;
        Changes.Clear();
    }

    /// <summary>σ₀ = C ε(u₀) − b p₀ I.</summary>
    private void SetEquilibriumStress(int index, CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        PointSet set = sets[index];
        ClearChanges(set.Points);
        set.Interpolate(Field.InitialDisplacement, initialDisplacement, set.RowsOf(Field.Displacement, Changes));
        laws[index].Read(Changes, states[index], 0, results.Values);
        Matrix initial = states[index].Initial;
        results.Values.Slice(PointOutputs.TotalStress * set.Points, 6 * set.Points).CopyTo(initial.Slice(InitialRow.Stress, 6).Values);
        for (int axis = 0; axis < 3; axis++)
        {
            Dense.AddScaled(
                -instance.BiotCoefficient(set.Law.Material), initial[InitialRow.Pressure], initial[InitialRow.Stress + axis]);
        }
    }
}
