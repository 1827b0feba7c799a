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
    // The overstress falls by this factor after a solve of few iterations, and rises by it after one that fails.
    private const double Factor = 3;
    private const int FewIterations = 4;
    private const double FirstOverstress = 0.01, MostOverstress = 0.5, LeastOverstress = 1e-6;
    private const int MostSolves = 300;

    // A flow runs away once it has made the displacement this many times what the first solve found.
    private const double RunawayGrowth = 2;

    /// <summary>Whether the flow ran away in the last stage that was tried.</summary>
    public bool RanAway { get; private set; }

    /// <summary>
    /// From the guess in the state, as <see cref="StageSolver.TrySolve"/>. After a failure the points must be restored.
    /// </summary>
    public bool TrySolve()
    {
        FieldVector reached = mesh.Part.NewState();
        reached.CopyFrom(state.Values);
        double[] changes = [.. solver.LargestChanges];
        double first = 0, overstress = FirstOverstress;
        bool isSolved = RanAway = false;
        for (int solves = 0; solves < MostSolves && overstress <= MostOverstress && !RanAway && !isSolved; solves++)
        {
            int before = solver.Work.Newton;
            equations.Points.Overstress = overstress;
            if (!solver.TrySolve(withDamping: true))
            {
                state.CopyFrom(reached.Values);
                overstress *= Factor;
                continue;
            }
            equations.Points.KeepPlasticStrain();
            Dense.AddScaled(-1, state.Values, reached.Values);
            var (flow, size) = (Largest(reached), Largest(state));
            isSolved = first > 0 && flow <= solver.Tolerance * size;
            first = first > 0 ? first : size;
            RanAway = size > RunawayGrowth * first;
            reached.CopyFrom(state.Values);
            if (solver.Work.Newton - before <= FewIterations)
                overstress = Math.Max(LeastOverstress, overstress / Factor);
        }
        equations.Points.Overstress = 0;
        if (!isSolved)
            changes.CopyTo(solver.LargestChanges, 0);
        return isSolved;
    }

    private double Largest(FieldVector fields) => mesh.Ranks.Max(Dense.MaxMagnitude(fields[Field.Displacement]));
}
