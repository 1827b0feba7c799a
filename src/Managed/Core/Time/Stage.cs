namespace RomPetsc.Time;

/// <summary>
/// One implicit solve of a time step. For every quantity that is integrated in time,
/// gain − Carry·(the gain of the stage before) = Weight·rate, with the rate taken at <paramref name="Time"/>.
/// The default is an instant at t = 0: nothing flows and nothing creeps.
/// </summary>
/// <param name="Time">Where the stage ends, in s.</param>
/// <param name="Weight">In s. For implicit Euler it is the length of the step.</param>
/// <param name="Carry">Zero in the first stage of a step.</param>
/// <param name="Lag">
/// Where a law takes the coefficients of an increment such as C ΔT: at the stage's end (0) or halfway through it (½).
/// </param>
internal readonly record struct Stage(double Time, double Weight, double Carry = 0, double Lag = 0)
{
    /// <summary>
    /// The fraction of its return to the yield surface that a point leaves undone, as in Duvaut and Lions's viscoplasticity. It
    /// is zero except while a solver relaxes towards an equilibrium that it cannot reach at once.
    /// </summary>
    public double Overstress { get; init; }

    /// <summary>
    /// So short that nothing flows or creeps, but rock yields. A weight of zero would ask for the elastic answer.
    /// </summary>
    public static Stage Instant(double time) => new(time, 1e-30, Lag: TimeScheme.Midpoint);
}
