using RomPetsc.Interop;
using RomPetsc.Tests.Support;
using static RomPetsc.Tests.Interop.Algebra;

namespace RomPetsc.Tests.Interop;

[Trait("Category", "Petsc")]
public class ParallelTests
{
    private static Communicator World => Communicator.World;

    [Fact]
    public void Three_ranks_communicate() => Ranks.Run(3, Communicate).Expect(0);

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Vectors_and_matrices_are_distributed(int ranks) => Ranks.Run(ranks, Distribute).Expect(0);

    [Fact]
    public void One_failed_rank_can_tell_that_it_is_alone_and_end_the_job() =>
        Assert.Contains("Only rank 1 failed", Ranks.Run(2, FailOnOneRank).Expect(Ranks.Failed).Error);

    [Fact]
    public void A_launcher_of_another_MPI_is_refused()
    {
        var outcome = Ranks.Run(0, Distribute, new() { ["PMI_RANK"] = "0", ["PMI_SIZE"] = "4" }).Expect(Ranks.Failed);
        Assert.Contains("4 processes were launched, but MPI sees only one", outcome.Error);
    }

    [Fact]
    public void An_error_prints_nothing() => Assert.Equal(new Outcome(0, "", ""), Ranks.Run(0, CatchAnError));

    private static void CatchAnError()
    {
        using var solver = Ksp.Create(World);
        Assert.Throws<PetscException>(() => solver.SetType("no-such-method"));
    }

    private static void FailOnOneRank()
    {
        if (World.Rank == 1)
            throw new FormatException("Only rank 1 failed.");
        World.Barrier();
    }

    private static void Communicate()
    {
        int rank = World.Rank;
        Assert.Equal((rank, 3), Petsc.LauncherRank());
        Assert.Equal((3.0, 2.0, 3L << 40), (World.Sum((double)rank), World.Max(rank), World.Sum(1L << 40)));
        Assert.Equal((true, false), (World.Any(rank == 2), World.Any(false)));
        for (int odd = 0; odd < 3; odd++)
            Assert.Equal(double.NaN, World.Max(rank == odd ? double.NaN : rank));

        (int, double)[] mine = [.. Enumerable.Repeat((rank, 0.5), rank)], all = [(1, 0.5), (2, 0.5), (2, 0.5)];
        Assert.Equal(all, World.AllGather(mine));
        Assert.Equal(rank == 0 ? all : [], World.Gather(mine));

        int[] message = [rank, -rank];
        World.Broadcast(message, root: 2);
        Assert.Equal([2, -2], message);
        Assert.True(World.AllArrive(TimeSpan.FromMinutes(1)));
    }

    private static void Distribute()
    {
        ExchangeGhosts();
        SolveWithCopyOfNest(blockStorage: true);
        SolveWithCopyOfNest(blockStorage: false);
    }

    private static void ExchangeGhosts()
    {
        int next = (World.Rank + 1) % World.Size;
        using var original = Vec.CreateGhosted(World, 2, [2 * next]);
        using var vector = original.Duplicate();
        Assert.Equal((2, 2L * World.Rank), (vector.OwnedSize, vector.FirstOwned));
        using (var local = vector.WithGhosts())
            new double[] { World.Rank, 0, 10 }.CopyTo(local.Values);

        vector.AddGhostsToOwners();
        vector.ShareWithGhosts();
        using var shared = vector.WithGhosts();
        Assert.Equal([World.Rank + 10, 0, next + 10], shared.Values.ToArray());
    }

    /// <summary>Each rank owns two entries of the first field and one of the second, coupled to the next rank.</summary>
    private static void SolveWithCopyOfNest(bool blockStorage)
    {
        long own = World.Rank, next = (own + 1) % World.Size;
        using Mat a = Create(2, 2), b = Create(2, 1), d = Create(1, 1);
        using IndexSet first = IndexSet.Stride(World, 2, 3 * own, 2), second = IndexSet.Stride(World, 1, (3 * own) + 2);
        using var nest = Mat.CreateNest(World, [first, second], [a, b, null, d]);
        Fill();
        using var copy = nest.ToSparse();
        Fill();
        copy.UpdateFrom(nest);

        using Vec x = Vec.Create(World, 3), load = x.Duplicate();
        using (var entries = load.Write())
            new double[] { 2 * 11, 2 * 13, 2 * 7 }.CopyTo(entries.Values);
        using var solver = Ksp.Create(World);
        solver.SetOperators(copy, copy);
        solver.SetTolerances(1e-13, 20);
        solver.Solve(load, x);
        AssertClose([1, 1, 1], Values(x));

        Mat Create(int rows, int columns) =>
            Mat.CreateSparse(World, rows, columns, rows, columns, [1], [World.Size - 1], blockStorage);

        void Fill()
        {
            a.Add([own], [own], [4, 2, 3, 4]);
            b.Add([next], [own], [5, 6]);
            d.Add([own], [own], [7]);
            nest.Assemble();
        }
    }
}
