namespace RomPetsc.Training;

/// <summary>How a training spends its tolerance. All are in one measure, <see cref="Reduced.Comparison.Worst"/>.</summary>
/// <param name="Tolerance">What the user asked for.</param>
internal sealed record ErrorBudget(double Tolerance)
{
    /// <summary>The limit at the full solves. They are few, so other parameters may do somewhat worse.</summary>
    public double Check => 0.8 * Tolerance;

    /// <summary>
    /// What the basis may miss of solves that it has not seen, before a model is worth fitting. A Galerkin solution is always
    /// further off than the projection.
    /// </summary>
    public double Projection => 0.6 * Tolerance;

    /// <summary>The aim for the error of the Galerkin model with exact integrals. Modes cost most, so they get most.</summary>
    public double Basis => 0.5 * Tolerance;

    /// <summary>The aim for the error that the quadrature rule adds to that.</summary>
    public double Rule => 0.4 * Tolerance;

    /// <summary>The aim for what Newton's method leaves in a reduced run. A digit more costs least there.</summary>
    public double Newton => 0.2 * Tolerance;

    /// <summary>
    /// What it may leave in a step of a rough solve. That passes for an error of the model, and one that no fit can remove.
    /// </summary>
    public double FullNewton => 0.01 * Tolerance;
}
