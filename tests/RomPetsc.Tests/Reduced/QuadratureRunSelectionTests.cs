using RomPetsc.Reduced;
using RomPetsc.Tests.Cases;
using RomPetsc.Training;
using RomPetsc.Training.Greedy;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Tests.Reduced;

public class QuadratureRunSelectionTests
{
    private readonly QuadratureRunSelection selection = new(new ParameterSpace(CaseText.Read(CaseText.Sound)));

    /// <summary>Evenly through the range of the one parameter.</summary>
    private readonly ArchivedRun[] runs =
        [.. Enumerable.Range(0, 60).Select(index => new ArchivedRun([4e9 + 4e9 * index / 59], null, [], [], []))];

    [Fact]
    public void Few_solves_are_all_taken() => Assert.Equal(runs[..24], selection.Of(runs[..24], _ => 1));

    [Fact]
    public void Of_many_the_hardest_are_taken_and_others_fill_the_gaps()
    {
        int[] chosen = Chosen();

        Assert.Equal(30, chosen.Length);
        Assert.Equal(Enumerable.Range(40, 20), chosen[10..]);
        Assert.Equal(0, chosen[0]);
        Assert.InRange(chosen.Zip(chosen[1..], (one, next) => next - one).Max(), 4, 5);
    }

    [Fact]
    public void A_solve_that_a_model_has_missed_stays_among_them()
    {
        int missed = Enumerable.Range(0, 60).Except(Chosen()).First();

        selection.Note([new Comparison(runs[missed].Parameters, [0, 0.5, 0], 0, InBasis: true)]);
        selection.Note([new Comparison(runs[missed].Parameters, [0, 1e-9, 0], 0, InBasis: true)]);

        Assert.Contains(missed, Chosen());
    }

    private int[] Chosen() => [.. selection.Of(runs, run => run.Parameters[0] / 1e12).Select(run => Array.IndexOf(runs, run))];
}
