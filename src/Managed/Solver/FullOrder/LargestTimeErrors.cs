using RomPetsc.Interop;
using RomPetsc.Reduced;

namespace RomPetsc.FullOrder;

/// <summary>For each of u, p, T and the stress, the largest error and the largest change in a run's accepted steps.</summary>
internal sealed class LargestTimeErrors(Communicator ranks)
{
    public TimeError[] Errors { get; } = new TimeError[OutputScales.Kinds];

    public double[] Changes { get; } = new double[OutputScales.Kinds];

    public bool AreKnown => double.IsFinite(Errors.Sum(error => error.Size));

    /// <summary>To zero, or to NaN for a run that is not estimated.</summary>
    public void Reset(double size)
    {
        Array.Clear(Changes);
        for (int kind = 0; kind < Errors.Length; kind++)
            Errors[kind] = TimeError.Of(size) with { Kind = kind };
    }

    /// <summary>Collective. With this rank's largest errors and changes in one step.</summary>
    public void Add(TimeError[] errors, double[] changes)
    {
        foreach (TimeError error in ranks.AllGather<TimeError>(errors))
        {
            if (double.IsNaN(error.Size) || error.Size > Errors[error.Kind].Size)
                Errors[error.Kind] = error;
        }
        for (int kind = 0; kind < Changes.Length; kind++)
            Changes[kind] = Math.Max(Changes[kind], changes[kind]);
        ranks.Max(Changes);
    }

    /// <summary>The one that is the largest fraction of its scale.</summary>
    public TimeError Worst(double[] scales) => !AreKnown ? TimeError.Of(double.NaN)
        : Errors.Select(error => error with { Size = error.Size > 0 ? error.Size / scales[error.Kind] : 0 })
            .MaxBy(error => error.Size);

    public double[] ToNumbers() => [.. Changes, .. Errors.SelectMany(error => error.ToNumbers())];

    public void Restore(double[] numbers)
    {
        numbers.AsSpan(0, Changes.Length).CopyTo(Changes);
        foreach (var (kind, error) in numbers.Skip(Changes.Length).Chunk(default(TimeError).ToNumbers().Length).Index())
            Errors[kind] = TimeError.FromNumbers(error);
    }
}
