using RomPetsc.Numerics;

namespace RomPetsc.Training.Sampling;

/// <summary>
/// How far the states of each of some runs lie outside those that have been taken as snapshots: the sum of xᵀ(I + XᵀX)⁻¹x
/// over its states x, where the rows of X are the snapshots. Taking one run lowers the leverage of all that resemble it.
/// </summary>
/// <param name="runs">For each run, its states as rows. They are overwritten with x(I + XᵀX)^(−1/2).</param>
internal sealed class Leverages(Matrix[] runs)
{
    public double Of(int run) => Dense.Dot(runs[run].Values, runs[run].Values);

    /// <summary>Adds a run's states to the snapshots. Each shortens all states along its own direction.</summary>
    public void Take(int run)
    {
        for (int taken = 0; taken < runs[run].Rows; taken++)
        {
            double[] snapshot = [.. runs[run][taken]];
            double root = Math.Sqrt(1 + Dense.Dot(snapshot, snapshot)), factor = -1 / (root * (1 + root));
            foreach (Matrix states in runs)
            {
                for (int row = 0; row < states.Rows; row++)
                    Dense.AddScaled<double>(factor * Dense.Dot(states[row], snapshot), snapshot, states[row]);
            }
        }
    }
}
