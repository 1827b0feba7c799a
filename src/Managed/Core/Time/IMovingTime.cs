namespace RomPetsc.Time;

/// <summary>A time that depends on the parameters.</summary>
internal interface IMovingTime
{
    /// <summary>Its formula, spelt so that spacing makes no difference.</summary>
    string Canonical { get; }

    /// <summary>In s.</summary>
    double At(ReadOnlySpan<double> parameters);
}
