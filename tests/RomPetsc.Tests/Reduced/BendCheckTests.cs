using RomPetsc.Assembly;
using RomPetsc.Reduced.Online;
using RomPetsc.Time;

namespace RomPetsc.Tests.Reduced;

public class BendCheckTests
{
    private static readonly double[] Scales = [1, 4, 1];

    /// <summary>Only the last three ends count, in the root of the time since the jump at t = 10.</summary>
    [Fact]
    public void A_parabola_does_not_bend_and_a_departure_from_it_counts_against_its_field_s_scale()
    {
        var check = new BendCheck([1, 1, 1]);
        check.Start([new(10, BreakpointKind.Jump)]);
        check.Add(11, State(11, departure: 7));
        foreach (double time in (double[])[12, 15, 23])
            check.Add(time, State(time));

        Assert.Equal(0, check.Of(40, State(40), Scales), 1e-12);
        Assert.Equal(0.05, check.Of(40, State(40, departure: 0.2), Scales), 1e-12);
    }

    [Fact]
    public void The_ends_before_a_kink_of_the_loads_are_forgotten()
    {
        var check = new BendCheck([1, 1, 1]);
        check.Start([new(15, BreakpointKind.Kink)]);
        foreach (double time in (double[])[11, 12, 15, 23, 30])
            check.Add(time, State(time));

        Assert.Equal(0, check.Of(40, State(40, departure: 1), Scales));
    }

    private static FieldVector State(double time, double departure = 0)
    {
        var state = new FieldVector(1, 1, 1);
        double root = Math.Sqrt(time - 10);
        (state.Values[0], state.Values[1], state.Values[2]) = (3, root * root - root + departure, 2 * root);
        return state;
    }
}
