using RomPetsc.Assembly;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>
/// Judges whether the probes can be read within a step. A step can be exact at its end and yet hide what happens in it, as when
/// elastic rock follows a curved load, or begins to yield. All is collective.
/// </summary>
internal sealed class InterpolationCheck(OutputRecorder recorder, Stepper stepper, Communicator ranks)
{
    // The check compares two parabolas, which takes this many ends of earlier steps.
    private const int EndsNeeded = 3;

    /// <summary>Whether enough steps have been taken since the last jump or kink of a load to judge the next one.</summary>
    public bool IsPossible
    {
        get
        {
            ReadOnlySpan<double> times = recorder.Steps.Times;
            Breakpoint[] breakpoints = recorder.Steps.Instance.Breakpoints;
            return times.Length > EndsNeeded && Breakpoint.At(breakpoints, times[^EndsNeeded]) is not { IsJump: true }
                && !DenseOutput.EndsPiece(breakpoints, times[^2]) && !DenseOutput.EndsPiece(breakpoints, times[^1]);
        }
    }

    /// <summary>
    /// The largest <see cref="DenseOutput.Disagreement"/> in the step that has just been tried, as a fraction of these scales of
    /// u, p, T and the stress.
    /// </summary>
    public double ErrorOf(double start, double end, double[] scales)
    {
        StepOutputs steps = recorder.Steps;
        if (!IsPossible || steps.ProbeWidth == 0)
            return 0;
        double[] next = recorder.Preview(stepper.Scheme, start, end, stepper.Stages);
        double[] times = [.. steps.Times[^EndsNeeded..], end];
        int last = steps.Times.Length - 1;
        // After a checkpoint, a probe's earlier rows may be on another rank than its point.
        var rows = new Matrix(EndsNeeded + 2, next.Length,
            [.. steps.Probes(0), .. steps.Probes(last - 2), .. steps.Probes(last - 1), .. steps.Probes(last), .. next]);
        ranks.Sum(rows.Values);
        double origin = steps.Instance.Breakpoints.LastOrDefault(each => each.IsJump && each.Time < start && each.Time > 0).Time;
        double error = 0;
        bool mayBend = steps.Instance.Case.CanYield || !steps.Instance.HasSmoothFlow;
        for (int column = 0; column < next.Length; column++)
        {
            if (column % PointOutputs.Count is var output && output >= PointOutputs.TotalStressMax)
                continue;
            double disagreement = DenseOutput.Disagreement(
                times, origin, [rows[1, column], rows[2, column], rows[3, column], rows[4, column]], mayBend);
            int kind = OutputScales.KindOf(output)!.Value;
            double scale = Math.Max(scales[kind], kind == OutputScales.Stress ? Math.Abs(rows[4, column] - rows[0, column]) : 0);
            error = double.MaxNumber(error, disagreement / scale);
        }
        return error;
    }
}
