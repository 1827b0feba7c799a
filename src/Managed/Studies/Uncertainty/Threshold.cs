namespace RomPetsc.Studies.Uncertainty;

/// <summary>A level that one of a study's quantities may pass, upwards or downwards.</summary>
internal sealed record Threshold(int Quantity, bool Above, double Level)
{
    public string Side => Above ? "above" : "below";

    /// <summary>From every sample's value, which is NaN if it failed, and the model's error in the same unit.</summary>
    public Passing Count(IReadOnlyList<double> values, double modelError)
    {
        int passed = values.Count(value => Above ? value > Level : value < Level), failed = values.Count(double.IsNaN);

        // Failures need not be random, so the interval allows for none and for all of them to pass.
        var chance = new Estimate(
            (double)passed / (values.Count - failed), Wilson(passed, values.Count).Low,
            Wilson(passed + failed, values.Count).High);
        return new Passing(this, chance, passed, values.Count(value => Math.Abs(value - Level) < modelError));
    }

    /// <summary>Wilson's score interval, which holds up for rare events.</summary>
    public static (double Low, double High) Wilson(double passed, double count)
    {
        const double Z = Estimate.Coverage;
        double centre = passed + Z * Z / 2, reach = Z * Math.Sqrt(passed * (count - passed) / count + Z * Z / 4);
        return (passed == 0 ? 0 : (centre - reach) / (count + Z * Z), passed == count ? 1 : (centre + reach) / (count + Z * Z));
    }
}

/// <summary>
/// The chance of passing a threshold, how many samples did, and how many are closer to it than the model's error.
/// </summary>
internal sealed record Passing(Threshold Threshold, Estimate Chance, int Passed, int Borderline);
