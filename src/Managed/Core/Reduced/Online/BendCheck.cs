using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// Measures how far a reduced state bends away from the parabola through the ends of the three steps before. Rock that
/// saturates bends sharply at a time which the parameters move, so no steps that all runs share can follow it.
/// </summary>
/// <param name="modes">How many each field has.</param>
internal sealed class BendCheck(int[] modes)
{
    private const int Ends = 3;

    private readonly List<(double Time, FieldVector State)> earlier = [];
    private readonly FieldVector miss = new(modes);
    private Breakpoint[] breakpoints = [];

    public void Start(Breakpoint[] ofRun)
    {
        breakpoints = ofRun;
        earlier.Clear();
    }

    /// <summary>Goes on from the ends that the check of the window before has noted.</summary>
    public void TakeOver(BendCheck before, Action<ReadOnlySpan<double>, FieldVector> project)
    {
        foreach (var (time, state) in before.earlier)
        {
            earlier.Add((time, new(modes)));
            project(state.Values, earlier[^1].State);
        }
    }

    /// <summary>Notes the end of a step. Those before a jump or a kink of the loads say nothing of the steps after it.</summary>
    public void Add(double time, FieldVector state)
    {
        if (DenseOutput.EndsPiece(breakpoints, time))
        {
            earlier.Clear();
            return;
        }
        FieldVector copy = earlier.Count == Ends ? earlier[0].State : new(modes);
        earlier.RemoveRange(0, Math.Max(0, earlier.Count + 1 - Ends));
        copy.CopyFrom(state.Values);
        earlier.Add((time, copy));
    }

    /// <summary>The largest of any field, as a fraction of its scale. Zero while too few ends are known.</summary>
    public double Of(double time, FieldVector state, double[] scales)
    {
        if (earlier.Count < Ends)
            return 0;

        // As in the dense output, the abscissa is the root of the time since the last jump.
        double origin = Array.FindLast(breakpoints, each => each.IsJump && each.Time < earlier[0].Time && each.Time > 0).Time;
        double Root(double at) => Math.Sqrt(at - origin);
        miss.CopyFrom(state.Values);
        for (int end = 0; end < Ends; end++)
        {
            double own = Root(earlier[end].Time), next = Root(earlier[(end + 1) % Ends].Time);
            double last = Root(earlier[(end + 2) % Ends].Time);
            double weight = (Root(time) - next) * (Root(time) - last) / ((own - next) * (own - last));
            Dense.AddScaled(-weight, earlier[end].State.Values, miss.Values);
        }
        return Enumerable.Range(0, Field.Count).Max(field => Dense.Norm(miss[field]) / scales[field]);
    }
}
