using RomPetsc.Output;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Output;

public sealed class ResultFolderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_failed_run_leaves_the_earlier_results_and_nothing_else()
    {
        Publish("old", "probes.csv");

        using (var failed = ResultFolder.Open(scratch.Folder))
            File.WriteAllText(failed["probes.csv"], "half");

        Assert.Equal(["probes.csv=old"], Contents());
        Assert.Equal([".rompetsc-files"], Directory.GetFileSystemEntries(scratch.Folder, ".*").Select(Path.GetFileName));
    }

    [Fact]
    public void Stale_results_go_but_the_model_checkpoints_and_the_users_files_stay()
    {
        Publish("1", "model.rom", "probes.csv", "report.html", "fields.pvd", "fields/a.vtu");
        Directory.CreateDirectory(ResultFolder.CheckpointOf(scratch.Folder));
        scratch.Write("checkpoint/state", "mine");
        scratch.Write("notes.txt", "mine");
        scratch.Write("report.html", "edited");

        Publish("2", "probes.csv");

        Assert.Equal(
            ["checkpoint/state=mine", "model.rom=1", "notes.txt=mine", "probes.csv=2", "report.html=edited"], Contents());
        Assert.False(Directory.Exists(scratch["fields"]));
        Assert.Empty(Publish("3", "model.rom"));
        Assert.Equal(["checkpoint/state=mine", "model.rom=3", "notes.txt=mine", "report.html=edited"], Contents());
    }

    [Fact]
    public void A_users_file_in_the_way_is_renamed()
    {
        scratch.Write("samples.csv", "mine");
        scratch.Write("samples.kept-1.csv", "older");
        scratch.Write("fields", "mine");

        Assert.Equal(2, Publish("new", "samples.csv", "fields/a.vtu").Count);

        Assert.Equal(
            ["fields.kept-1=mine", "fields/a.vtu=new", "samples.csv=new", "samples.kept-1.csv=older", "samples.kept-2.csv=mine"],
            Contents());
    }

    [Fact]
    public void An_earlier_result_that_is_now_an_input_stays()
    {
        Publish("observed", "probes.csv");

        using (var folder = ResultFolder.Open(scratch.Folder))
            folder.Publish(scratch["probes.csv"]);

        Assert.Equal(["probes.csv=observed"], Contents());
    }

    [Fact]
    public void The_list_of_results_cannot_reach_outside_the_folder()
    {
        Directory.CreateDirectory(scratch["out"]);
        scratch.Write("out/.rompetsc-files", $"4 ../thesis\n4 {scratch.Write("thesis", "mine")}\n");

        using (var folder = ResultFolder.Open(scratch["out"]))
            folder.Publish();

        Assert.Equal(["thesis=mine"], Contents());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Only_a_resumed_run_finds_what_was_staged(bool resume)
    {
        using (var interrupted = ResultFolder.Open(scratch.Folder))
        {
            interrupted.KeepUnfinished = true;
            File.WriteAllText(interrupted["frame"], "early");
        }

        using var folder = ResultFolder.Open(scratch.Folder, resume);

        Assert.Equal(resume, File.Exists(folder["frame"]));
    }

    [Fact]
    public void A_folder_that_is_in_use_or_cannot_be_made_is_refused()
    {
        using var first = ResultFolder.Open(scratch.Folder);
        string file = scratch.Write("file", "");

        Assert.Contains("another run", Assert.Throws<InputException>(() => ResultFolder.Open(scratch.Folder)).Message);
        Assert.Contains("is a file", Assert.Throws<InputException>(() => ResultFolder.Open(file)).Message);
        Assert.Contains(
            "cannot be written", Assert.Throws<InputException>(() => ResultFolder.Open(Path.Combine(file, "out"))).Message);
        Assert.True(Directory.Exists(first.Staging));
    }

    [Fact]
    public void A_second_run_is_kept_out_where_locks_do_not_work()
    {
        using var first = ResultFolder.Open(scratch["out"]);
        File.WriteAllText(first["probes.csv"], "mine");
        string model = Path.Combine(Checkout.Root, "tests/RomPetsc.Tests/Fixtures/format-1/model.rom");

        Outcome second = new Tool { Environment = new() { ["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1" } }
            .Run("predict", model, "--out", scratch["out"]).Expect(2);
        first.Publish();

        Assert.Contains("another run", second.Error);
        Assert.Equal("mine", File.ReadAllText(scratch["out/probes.csv"]));
    }

    [Fact]
    public void A_run_that_died_on_another_node_gives_way()
    {
        scratch.Write(".rompetsc-owner", "node7 0123 45");

        Publish("new", "probes.csv");

        Assert.Equal(["probes.csv=new"], Contents());
        Assert.False(File.Exists(scratch[".rompetsc-owner"]));
    }

    [Fact]
    public void A_run_whose_folder_was_taken_neither_publishes_nor_removes_what_is_staged()
    {
        using (var first = ResultFolder.Open(scratch.Folder))
        {
            File.Delete(scratch[".rompetsc-owner"]);
            scratch.Write(".rompetsc-owner", "node7 0123 45");

            Assert.Contains("another run", Assert.Throws<IOException>(() => first.Publish()).Message);
        }

        Assert.True(Directory.Exists(ResultFolder.StagingOf(scratch.Folder)));
    }

    [SkippableFact]
    public void A_full_disk_leaves_the_old_file_whole()
    {
        Skip.IfNot(File.Exists("/dev/full"), "There is no device that is always full.");
        string path = scratch.Write("model.rom", "old");
        File.CreateSymbolicLink(scratch[".model.rom.partial"], "/dev/full");

        var error = Assert.Throws<IOException>(() => AtomicFile.Write(path, stream => stream.Write("new"u8)));

        Assert.StartsWith($"{path}: The file cannot be written: the disk is full.", error.Message);
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }

    [Fact]
    public void An_atomic_write_happens_wholly_or_not_at_all()
    {
        AtomicFile.Write(scratch["file"], stream =>
        {
            using var writer = new StreamWriter(stream);
            writer.Write("whole");
        });
        Assert.Throws<TimeoutException>(() => AtomicFile.Write(scratch["file"], stream =>
        {
            stream.Write("half"u8);
            throw new TimeoutException();
        }));

        Assert.Equal("whole", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }

    private IReadOnlyList<string> Publish(string text, params string[] names)
    {
        using var folder = ResultFolder.Open(scratch.Folder);
        foreach (string name in names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[name]));
            File.WriteAllText(folder[name], text);
        }
        return folder.Publish();
    }

    private IEnumerable<string> Contents() => Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories)
        .Where(path => Path.GetFileName(path) != ".rompetsc-files").Order(StringComparer.Ordinal)
        .Select(path => $"{Path.GetRelativePath(scratch.Folder, path)}={File.ReadAllText(path)}");
}
