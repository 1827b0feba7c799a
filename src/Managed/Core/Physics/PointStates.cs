using RomPetsc.Numerics;

namespace RomPetsc.Physics;

/// <summary>What a point knows of t = 0. Gradients take three rows and the total stress six.</summary>
internal static class InitialRow
{
    public const int Pressure = 0, GradPressure = 1, Temperature = 4, GradTemperature = 5, Stress = 8;
    public const int Count = 14;
}

/// <summary>
/// The history of a set of points: one row for each variable, one column for each point. Internal variables hold
/// departures from the initial state, so they start at zero.
/// </summary>
internal sealed class PointStates(int points, int internalVariables)
{
    public int Points => points;

    public Matrix Initial { get; } = new(InitialRow.Count, points);

    /// <summary>At the end of the last committed step.</summary>
    public Matrix Old { get; private set; } = new(internalVariables, points);

    /// <summary>At the last evaluation.</summary>
    public Matrix New { get; private set; } = new(internalVariables, points);

    public void Commit() => (Old, New) = (New, Old);
}
