namespace RomPetsc.FullOrder;

/// <summary>Makes final a step that the stepper has taken and the estimator has accepted. Times are in s.</summary>
internal delegate void StepAcceptance(double start, double end);

/// <summary>One of the tries at a run's tolerance on time.</summary>
/// <param name="Number">How many have missed it before.</param>
/// <param name="Tightening">By what factor a step may add less to the error than in the first.</param>
internal sealed record Attempt(int Number, double Tightening)
{
    public static Attempt First { get; } = new(0, 1);
}

/// <summary>Decides where the steps of one run end. All is collective.</summary>
internal interface IStepPolicy
{
    /// <summary>Zero, and the times at which a step must end.</summary>
    double[] Stops { get; }

    /// <inheritdoc cref="StageSolver.Tolerance"/>
    double NewtonTolerance { get; }

    /// <summary>How often a given step failed and was tried again in halves.</summary>
    int Cuts { get; }

    /// <summary>How many chosen steps were taken back.</summary>
    int Rejected { get; }

    /// <summary>How far a run has come that has reached this time and this many stops after zero.</summary>
    (int Done, int Total) Progress(double time, int stopsReached);

    /// <summary>Takes one step towards the stop. If it takes that in parts, each of them is accepted in turn.</summary>
    /// <exception cref="ConvergenceException">The step failed however short it was, or cannot meet the tolerance.</exception>
    void Advance(double start, double stop, StepAcceptance accept);

    /// <summary>At the end of the run: null, unless it has to be made again with shorter steps.</summary>
    /// <exception cref="ConvergenceException">It has been made too often.</exception>
    Attempt? NextAttempt();

    /// <summary>What a checkpoint must keep beside the <see cref="Cuts"/>. It may be empty.</summary>
    double[] ToNumbers();

    void Restore(int cuts, double[] numbers);
}
