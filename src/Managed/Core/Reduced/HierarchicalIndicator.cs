using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// How much of a run lies in the weakest modes of each basis. POD coefficients decay, so that what the last modes hold
/// tells of what those that were left out would have held. It costs next to nothing.
/// </summary>
internal static class HierarchicalIndicator
{
    // The weakest modes are this share of a basis.
    private const double TrailingShare = 0.2;

    // A state is measured against no less than this share of the field's largest.
    private const double LeastState = 1e-2;

    /// <summary>For each field, the root mean square over all stages of that part, as a share of the state.</summary>
    /// <param name="windows">Those of the model.</param>
    /// <param name="states">For each, a row for its start and for each stage.</param>
    public static double[] Of(IReadOnlyList<TimeWindow> windows, IReadOnlyList<Matrix> states)
    {
        double[] indicators = new double[Field.Count];
        int stages = states.Sum(rows => rows.Rows - 1);
        double[] whole = new double[stages], trailing = new double[stages];
        for (int field = 0; field < Field.Count; field++)
        {
            for (int window = 0, stage = 0; window < windows.Count; window++)
            {
                ModeLayout layout = windows[window].Basis.Layout;
                int first = layout.OfState[..field].Sum(), count = layout.Modes[field];
                int weak = (int)Math.Ceiling(TrailingShare * (count - layout.Lifted[field]));
                for (int row = 1; row < states[window].Rows; row++, stage++)
                {
                    ReadOnlySpan<double> state = states[window][row].Slice(first, count);
                    (whole[stage], trailing[stage]) = (Dense.Dot(state, state), Dense.Dot(state[^weak..], state[^weak..]));
                }
            }
            double least = LeastState * LeastState * whole.Max();
            for (int stage = 0; stage < stages && least > 0; stage++)
                indicators[field] += trailing[stage] / Math.Max(whole[stage], least) / stages;
        }
        return Array.ConvertAll(indicators, Math.Sqrt);
    }
}
