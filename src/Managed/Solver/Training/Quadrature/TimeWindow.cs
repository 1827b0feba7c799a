using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>A weighted sum of the residuals of consecutive steps along one trajectory.</summary>
internal sealed class TimeWindow
{
    private readonly Func<int, (double Static, double Evolving)> weights;

    private TimeWindow(
        Trajectory trajectory, double[] times, int[] modes, int first, int last, Func<int, (double, double)> weights)
    {
        (First, Last, this.weights) = (first, last, weights);
        (Held, Gained, Flowed) = (new(modes), new(modes), new(modes));
        for (int step = first; step <= last; step++)
        {
            var (ofStatic, ofEvolving) = weights(step);
            Dense.AddScaled(ofStatic, trajectory.States[step], Held.Values);
            Dense.AddScaled(ofEvolving, trajectory.States[step], Gained.Values);
            Dense.AddScaled(-ofEvolving, trajectory.States[step - 1], Gained.Values);
            Dense.AddScaled(ofEvolving * (times[step] - times[step - 1]), trajectory.States[step], Flowed.Values);
        }
    }

    public int First { get; }

    public int Last { get; }

    /// <summary>
    /// The sums of states on which the window's linear terms act: in a static equation, in storage, and in flow.
    /// </summary>
    public FieldVector Held { get; }

    public FieldVector Gained { get; }

    public FieldVector Flowed { get; }

    /// <summary>The steps as one long step: evolving equations are summed, and static ones taken at its end.</summary>
    public static TimeWindow LongStep(Trajectory trajectory, double[] times, int[] modes, int first, int last) =>
        new(trajectory, times, modes, first, last, step => (step == last ? 1 : 0, 1));

    /// <summary>The paper's time average.</summary>
    public static TimeWindow Average(Trajectory trajectory, double[] times, int[] modes)
    {
        return new(trajectory, times, modes, 1, times.Length - 1, step => (Share(step), Share(step)));

        double Share(int step) => (times[step] - times[step - 1]) / times[^1];
    }

    public double Weight(int step, int field) => Field.Evolves(field) ? weights(step).Evolving : weights(step).Static;
}
