using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Reduced;

/// <summary>The strip, trained once with default settings. Its case and mesh are gone by the time it is used.</summary>
public sealed class TrainedStrip : IDisposable
{
    private readonly Scratch scratch = new();

    public TrainedStrip()
    {
        using var inputs = new Scratch();
        new Tool().Run("train", Strip.Changed(inputs), "--out", scratch["model"]).Expect(0);
    }

    public string Model => Path.Combine(scratch["model"], "model.rom");

    public void Dispose() => scratch.Dispose();
}
