using RomPetsc.Tests.Soundness;

namespace RomPetsc.Tests.Time;

/// <summary>Runs the cases of this folder's "inputs", whose results a list of steps would lose.</summary>
public abstract class TimeFaultTest : SoundnessTest
{
    protected override string Inputs => "Time";

    private protected static double Error(Result result, string quantity, string key = "total_error") =>
        (double)result.Summary["quantities"][quantity][key];

    private protected string Train(int ranks, string path, params string[] options) =>
        Path.Combine(Run(ranks, ["train", path, .. options]).Folder, "model.rom");
}
