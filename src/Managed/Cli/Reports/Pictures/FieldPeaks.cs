using System.Diagnostics;
using RomPetsc.Assembly;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>Keeps each field as it was when its change was largest, among the steps that it is shown.</summary>
internal sealed class FieldPeaks(Scene scene)
{
    private readonly double[] largest = new double[Field.Count];
    private readonly Stopwatch clock = new();

    public Scene Scene => scene;

    public FieldVector State { get; } = scene.Part.NewState();

    /// <summary>When each field was kept, in s.</summary>
    public double[] Times { get; } = new double[Field.Count];

    /// <summary>The last time that it was shown.</summary>
    public double End { get; private set; }

    /// <summary>What watching has cost.</summary>
    public double Seconds => clock.Elapsed.TotalSeconds;

    /// <summary>Collective.</summary>
    public void Watch(double time, FieldVector state)
    {
        clock.Start();

        // A solve that missed its tolerance on time starts again.
        if (time < End)
            Array.Clear(largest);
        End = time;
        foreach (var (field, (low, high)) in scene.Ranges(state).Index())
        {
            // On a plateau, as under a prescribed value, the latest step is the most telling.
            double size = Math.Max(-low, high);
            if (size < 0.999 * largest[field])
                continue;
            (largest[field], Times[field]) = (Math.Max(size, largest[field]), time);
            state[field].CopyTo(State[field]);
        }
        clock.Stop();
    }
}
