using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>Makes the dual norms of residuals comparable from one choice of parameters to another.</summary>
internal static class ResidualScale
{
    /// <summary>
    /// Divides each field's norm by that of the field itself and by the mean diagonal of its equation's operator over
    /// the whole run. A residual grows with stiffness or permeability where the error does not.
    /// </summary>
    public static double[] Relative(
        IReadOnlyList<double> dualNorms, Trajectory trajectory, LinearOperator linear, int[] modes)
    {
        double[] relative = trajectory.Norms(modes);
        Matrix overRun = linear.ForStage(trajectory.Grid.Steps[^1]);
        for (int field = 0, first = 0; field < Field.Count; first += modes[field++])
        {
            double diagonal = 0;
            for (int mode = first; mode < first + modes[field]; mode++)
                diagonal += Math.Abs(overRun[mode, mode]) / modes[field];
            relative[field] = relative[field] == 0 ? 0 : dualNorms[field] / (diagonal * relative[field]);
        }
        return relative;
    }
}
