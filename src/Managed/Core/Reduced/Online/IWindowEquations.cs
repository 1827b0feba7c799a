using RomPetsc.Assembly;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>The Galerkin equations of one window through a run. States are doubles, whatever the precision within.</summary>
internal interface IWindowEquations
{
    bool IsSingle { get; }

    /// <summary>Its states are in the modes that this leads to.</summary>
    ModeRotation Rotation { get; }

    /// <summary>That of the present stage.</summary>
    double Weight { get; }

    /// <summary>Goes to the window's start, given the states of the earlier ones.</summary>
    void Start(InitialTangents tangents, double[] initialDisplacement, RunSteps steps, IReadOnlyList<WindowStates> earlier);

    /// <summary>Takes the points to a state in no time.</summary>
    void Jump(double time, FieldVector to);

    /// <summary>With the states at which the last two stages were committed.</summary>
    void BeginStage(in Stage stage, FieldVector last, FieldVector beforeLast);

    /// <summary>Factorises the Jacobian at a state, for a stage of this weight. False if it is singular.</summary>
    bool TryFactor(FieldVector state, double weight);

    /// <summary>Evaluates the residual, scales its balances, and gives what that Jacobian makes of it.</summary>
    void Solve(FieldVector state, double scaleOfBalances, Span<double> update);

    /// <summary>Makes the last evaluation the start of the next stage.</summary>
    void Commit();

    /// <summary>Keeps the committed internal variables, for a step that may be taken back.</summary>
    void Save();

    void Restore();

    /// <summary>Shows it the points, after a step that ends at this time.</summary>
    void ShowTo(RangeWatch watch, double time);
}
