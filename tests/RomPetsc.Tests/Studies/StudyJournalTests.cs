using RomPetsc.Output;
using RomPetsc.Studies;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Studies;

public sealed class StudyJournalTests
{
    [Fact]
    public void Only_what_follows_a_damaged_record_is_computed_again()
    {
        using var scratch = new Scratch();
        string path = Path.Combine(ResultFolder.StagingOf(scratch.Folder), StudyJournal.FileName);
        int Computed()
        {
            int count = 0;
            using var results = ResultFolder.Open(scratch.Folder, resume: true);
            using var journal = new StudyJournal(results, new() { ["--seed"] = "1" });
            for (int i = 0; i < 10; i++)
            {
                Evaluation found =
                    journal.Recall(i % 2 == 0 ? "even" : "odd", [i / 2], () => new([i, 0 * count++], "ok", $"é{i}"));
                Assert.Equal((i, "ok", $"é{i}"), (found.Values[0], found.Status, found.Message));
            }
            return count;
        }
        void Damage(Index place)
        {
            byte[] bytes = File.ReadAllBytes(path);
            bytes[place] ^= 1;
            File.WriteAllBytes(path, bytes);
        }

        Assert.Equal([10, 0], [Computed(), Computed()]);
        Damage(^70);
        Assert.Equal([2, 0], [Computed(), Computed()]);
        Damage(10);
        Assert.Contains("is damaged", Assert.Throws<InputException>(() => Computed()).Message);
    }
}
