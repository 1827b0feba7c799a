using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Unsaturated;

/// <summary>The choices of <c>effective_stress</c>. With e the pore pressure less that of the air, the pores carry b π.</summary>
internal enum PoreStressForm
{
    /// <summary>π = S e.</summary>
    Bishop,

    /// <summary>π is the integral of S de from e = 0.</summary>
    Incremental,

    /// <summary>π = max(e, 0), so that suction carries nothing.</summary>
    Net,
}

/// <summary>The π of pores that hold air.</summary>
internal static class PoreStress
{
    // Simpson's rule takes the integral in the cube root of the suction, which crowds its points where the curve bends.
    private const int Panels = 48;

    /// <summary>At an excess pressure e in Pa, on a curve of the saturation against the suction.</summary>
    public static double Of(PoreStressForm form, double excess, Func<double, double> retention)
    {
        double Saturation(double fraction) => retention(Math.Max(Water.LeastSuction, -fraction * excess));
        if (form != PoreStressForm.Incremental)
            return form == PoreStressForm.Bishop ? Saturation(1) * excess : Math.Max(excess, 0);
        double sum = 0;
        for (int node = 1; node <= 2 * Panels; node++)
        {
            double root = 0.5 * node / Panels;
            sum += (node == 2 * Panels ? 1 : 2 + 2 * (node % 2)) * 3 * root * root * Saturation(root * root * root);
        }
        return excess * sum / (6 * Panels);
    }
}
