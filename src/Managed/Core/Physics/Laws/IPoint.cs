using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics.Laws;

/// <summary>All that a law may know of a quadrature point, and all that it may say.</summary>
internal interface IPoint<T>
    where T : unmanaged, IReal<T>
{
    /// <summary>False while a law is differentiated, when it need not work out its gauges.</summary>
    static abstract bool NotesGauges { get; }

    /// <summary>True where the stress is not wanted. The law then <see cref="LawDeclaration.IsLinearElastic"/>.</summary>
    bool SkipsStress { get; }

    /// <summary>
    /// True where only the new state is wanted, and neither the fluxes of water and heat nor the gauges. The gradients of p and T
    /// may then read zero, so no state may depend on them.
    /// </summary>
    bool SkipsTransport { get; }

    /// <inheritdoc cref="Time.Stage.Weight"/>
    double StageWeight { get; }

    /// <inheritdoc cref="Time.Stage.Lag"/>
    double Lag { get; }

    /// <inheritdoc cref="Time.Stage.Overstress"/>
    double Overstress { get; }

    /// <summary>One of the law's <see cref="Coefficients"/>, at this point.</summary>
    T this[Coefficient coefficient] { get; }

    /// <summary>A <see cref="Strain"/> component of the change since t = 0.</summary>
    T Change(int strain);

    /// <summary>An <see cref="InitialRow"/>.</summary>
    T Initial(int row);

    /// <summary>A component of the tensor H for which n·H n is the squared length of the point's cell along n.</summary>
    T Extent(int part);

    /// <summary>One of the term's loads, at this point and time.</summary>
    T Load(int index);

    /// <summary>A state variable at the start of the stage.</summary>
    T Old(int variable);

    void SetNew(int variable, T value);

    /// <summary>
    /// What does work on a strain component of the test function. For u it is a stress or minus a body force. For p and T
    /// it is a rate: minus the flux for a component of the gradient, and a sink for the value.
    /// </summary>
    void SetFlux(int strain, T value);

    /// <summary>What the point gains over the stage of a <see cref="Gain"/>: water, energy, or one of the law's own.</summary>
    void SetGain(int gain, T value);

    /// <summary>Notes a <see cref="Gauge"/>. Only a law that declares limits may.</summary>
    void SetGauge(int gauge, T value);

    /// <summary>A law integrates a rate of its own by solving gain = Carried + <see cref="StageWeight"/>·rate.</summary>
    T Carried(int gain);
}

/// <summary>What a point knows of t = 0. Gradients take three rows and the total stress six.</summary>
internal static class InitialRow
{
    public const int Pressure = 0, GradPressure = 1, Temperature = 4, GradTemperature = 5, Stress = 8;
    public const int Count = 14;

    /// <summary>The row of p or of T. Those of its gradient follow.</summary>
    public static int Of(int field) => field == Field.Pressure ? Pressure : Temperature;
}

/// <summary>The quantities that the time scheme integrates: water in kg/m³, energy in J/m³, and then a law's own.</summary>
internal static class Gain
{
    public const int Water = 0, Energy = 1, FirstOfLaw = 2;
}
