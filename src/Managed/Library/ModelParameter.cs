using RomPetsc.Cases;

namespace RomPetsc;

/// <summary>An input of a <see cref="RomModel"/>, in SI units.</summary>
public sealed class ModelParameter
{
    internal ModelParameter(Parameter parameter, (double Low, double High) trained) =>
        (Name, Value, Low, High, HasLogScale) = (parameter.Name, parameter.Value, trained.Low, trained.High, parameter.LogScale);

    /// <summary>As the case file spells it.</summary>
    public string Name { get; }

    /// <summary>What a run takes unless it is given another value.</summary>
    public double Value { get; }

    /// <summary>The least value that the model was trained for.</summary>
    public double Low { get; }

    /// <summary>The greatest. It equals <see cref="Low"/> if the parameter was fixed.</summary>
    public double High { get; }

    /// <summary>Whether the range was covered evenly in the logarithm.</summary>
    public bool HasLogScale { get; }
}
