using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

/// <summary>
/// Solves a stage in which rock yields, where Newton's method cannot. With softening, or with less dilatancy than friction, an
/// equilibrium can become unstable well below the limit load, and the next one lies some way off. So the rock is let flow there
/// under the stage's loads, as if it were viscous: each solve leaves some overstress, and keeps its plastic strain for the next.
/// Below the limit load that flow dies away, and above it it does not. All is collective.
/// </summary>
internal sealed class ViscousRelaxation(DistributedMesh mesh, StageEquations equations, StageSolver solver, FieldVector state)
{
    // The overstress falls by this factor after a solve that succeeds, and rises by its square after one that fails.
    private const double Factor = 3;
    private const double FirstOverstress = 0.03, MostOverstress = 0.5, LeastOverstress = 1e-6;
    private const int MostSolves = 100;

    // A flow runs away once it has made the displacement this many times what the first solve found.
    private const double RunawayGrowth = 10;

    /// <summary>Whether the last stage that was tried had no equilibrium.</summary>
    public bool RanAway { get; private set; }

    /// <summary>From the guess in the state, as <see cref="StageSolver.TrySolve"/>. After a failure the points must be restored.</summary>
    public bool TrySolve()
    {
        double[] reached = [.. state.Values], changes = [.. solver.LargestChanges];
        double first = 0, overstress = FirstOverstress;
        bool isSolved = RanAway = false;
        for (int solves = 0; solves < MostSolves && overstress <= MostOverstress && !RanAway && !isSolved; solves++)
        {
            equations.Points.Overstress = overstress;
            if (!solver.TrySolve(withDamping: true))
            {
                state.CopyFrom(reached);
                overstress *= Factor * Factor;
                continue;
            }
            equations.Points.KeepPlasticStrain();
            Dense.AddScaled(-1, state.Values, reached);
            double flow = mesh.Ranks.Max(Dense.MaxMagnitude(reached.AsSpan(0, state[Field.Displacement].Length)));
            double size = mesh.Ranks.Max(Dense.MaxMagnitude(state[Field.Displacement]));
            isSolved = first > 0 && flow <= Math.Max(solver.Tolerance, LeastOverstress) * size;
            first = first > 0 ? first : size;
            RanAway = size > RunawayGrowth * first;
            state.Values.CopyTo(reached, 0);
            overstress = Math.Max(LeastOverstress, overstress / Factor);
            Console.Error.WriteLine($"DBG t={equations.Stage.Time} n={solves} eta={overstress*Factor:G2} flow={flow/size:G2} size={size:G4} newton={solver.Work.Newton}");
        }
        equations.Points.Overstress = 0;
        if (!isSolved)
            changes.CopyTo(solver.LargestChanges, 0);
        return isSolved;
    }
}
