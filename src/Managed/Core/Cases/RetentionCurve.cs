using RomPetsc.Cases.Formulas;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Unsaturated;

namespace RomPetsc.Cases;

/// <summary>A material's saturation against its suction, and the parts of its initial state that follow from that.</summary>
internal sealed class RetentionCurve(Expression curve, WaterDefinition water)
{
    // No water is held at a higher suction than this, in Pa. Kelvin's law gives it a relative humidity of 1e-32.
    private const double MostSuction = 1e10;

    // The curve is checked at this many suctions, evenly spaced in their logarithm.
    private const int SuctionsTried = 240;

    /// <summary>The pore pressure at which it has a saturation; NaN if it never has.</summary>
    public Formula PressureAt(Formula saturation) => new DerivedFormula(
        "pressure", [saturation, curve, .. water.OfSuction],
        (parameters, position, _) =>
            water.At(parameters).AirPressure - SuctionAt(parameters, position, saturation.Evaluate(parameters, position)));

    /// <summary>The π of which the pores carry b times, at a pore pressure.</summary>
    public Formula PoreStressAt(Formula pressure, PoreStressForm form) => new DerivedFormula(
        "pore_stress", [pressure, curve, .. water.OfSuction],
        (parameters, position, _) =>
        {
            double[] values = parameters.ToArray();
            double excess = pressure.Evaluate(parameters, position) - water.At(parameters).AirPressure;
            return PoreStress.Of(form, excess, suction => At(values, position, suction));
        });

    /// <summary>By how much the density in an initial state differs from that when saturated: −ρ₀ φ₀ (1 − S₀).</summary>
    public Formula DensityDeficit(InitialState start, Formula porosity) => new DerivedFormula(
        "density_deficit", [start.Pressure, start.Temperature, porosity, curve, .. water.OfSuction],
        (parameters, position, _) =>
        {
            Water liquid = water.At(parameters).BesideAir;
            double pressure = start.Pressure.Evaluate(parameters, position);
            return (At(parameters, position, liquid.SuctionAt(pressure)) - 1) * porosity.Evaluate(parameters, position)
                * liquid.At(start.Temperature.Evaluate(parameters, position), pressure).Density;
        });

    /// <summary>Why it is no retention curve, or null. It may end at a suction that leaves no water.</summary>
    public string? Fault(double[] parameters, Point3 position)
    {
        double last = 1, lastSuction = 0;
        for (int index = 0; index <= SuctionsTried && last > 0; index++)
        {
            double suction = index == 0 ? 0 : Math.Pow(MostSuction, (double)index / SuctionsTried);
            double saturation = At(parameters, position, Math.Max(suction, Water.LeastSuction));
            string Gives() => $"{Wording.Of(saturation)} at a suction of {Wording.Of(suction, "Pa")}";
            if (!(saturation <= 1) || (index == 0 && saturation <= 0))
                return $"gives a saturation that is {Gives()}, but must be {Wording.Of(UnsaturatedProperties.Fraction)}";
            if (saturation > last + 1e-12)
                return $"rises with suction, from {Wording.Of(last)} at {Wording.Of(lastSuction, "Pa")} to {Gives()}";
            (last, lastSuction) = (saturation, suction);
        }
        return null;
    }

    public double At(ReadOnlySpan<double> parameters, Point3 position, double suction)
    {
        Span<double> state = stackalloc double[StateVariable.Count];
        state[StateVariable.Suction] = suction;
        return curve.Evaluate(parameters, position, 0, state);
    }

    /// <summary>The least suction that gives a saturation, by bisection of its logarithm.</summary>
    private double SuctionAt(ReadOnlySpan<double> parameters, Point3 position, double saturation)
    {
        double low = Water.LeastSuction, high = MostSuction, fullest = At(parameters, position, low);
        if (!(saturation > 0 && saturation <= fullest + 1e-12) || At(parameters, position, high) >= saturation)
            return double.NaN;
        if (saturation >= fullest)
            return 0;
        for (double middle; (middle = Math.Sqrt(low * high)) > low && middle < high;)
            (low, high) = At(parameters, position, middle) > saturation ? (middle, high) : (low, middle);
        return high;
    }
}
