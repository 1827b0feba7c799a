using RomPetsc.FullOrder;
using RomPetsc.Interop;

namespace RomPetsc.Tests.FullOrder;

public class NewtonMonitorTests
{
    private const double Tolerance = 1e-6;

    [Theory]
    [InlineData(0.95)]
    [InlineData(1.0)]
    [InlineData(1.2)]
    public void A_stall_with_small_updates_is_no_convergence(double rate) => Assert.Null(Converges(Tolerance / 2, rate, 10));

    [Fact]
    public void A_slow_iteration_goes_on_until_the_sum_of_its_later_updates_is_within_the_tolerance()
    {
        const double Rate = 0.9;
        int iterations = Converges(Tolerance, Rate, 100).Value;

        Assert.InRange(Math.Pow(Rate, iterations) / (1 - Rate), Rate, 1);
    }

    [Fact]
    public void A_stall_at_the_level_of_rounding_is_convergence() => Assert.Equal(1, Converges(1e-14, 1, 10));

    [Theory]
    [InlineData(true, 0.5, true)]
    [InlineData(true, 0.01, false)]
    [InlineData(false, 0.5, false)]
    public void After_a_stall_a_tangent_serves_twice_only_if_its_first_step_settles(bool stalls, double fall, bool wantsTangent)
    {
        var monitor = new NewtonMonitor(Tolerance, iterationsPerTangent: 12);
        monitor.Judge(0, 1, () => 0);
        monitor.Judge(1, 1, () => 1);
        monitor.Judge(2, 1, () => stalls ? 1 : 0.1);
        monitor.TangentRenewed();

        Assert.Equal(Verdict.Continue, monitor.Judge(3, fall, () => 0.1));
        Assert.Equal(wantsTangent, monitor.WantsTangent);

        monitor.Judge(0, 1, () => 0);
        monitor.Judge(1, 0.5, () => 0.1);
        Assert.False(monitor.WantsTangent);
    }

    /// <summary>The iteration at which residuals and updates that shrink at this rate count as converged.</summary>
    private static int? Converges(double firstUpdate, double rate, int most)
    {
        var monitor = new NewtonMonitor(Tolerance, iterationsPerTangent: 12);
        return Enumerable.Range(0, most)
            .Where(k => monitor.Judge(k, Math.Pow(rate, k), () => firstUpdate * Math.Pow(rate, k - 1)) == Verdict.Converged)
            .Cast<int?>().FirstOrDefault();
    }
}
