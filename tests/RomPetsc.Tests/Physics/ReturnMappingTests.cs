using MathNet.Numerics.LinearAlgebra;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;
using RomPetsc.Time;
using static System.Math;

namespace RomPetsc.Tests.Physics;

/// <summary>The plastic laws at random strains, against the conditions that define an implicit return.</summary>
public class ReturnMappingTests
{
    private const int Points = 400;
    private const double E = 6e9, Nu = 0.3, Shear = E / (2 * (1 + Nu)), Bulk = E / (3 * (1 - 2 * Nu)), Cohesion = 2e6;

    // In Pa: the share of the return that the laws leave undone, times the largest trial stress.
    private const double Slack = 60;

    private static readonly Stage Step = new(1, 1);

    /// <summary>The plastic strain must be a sum of the flow directions of those faces that the stress lies on.</summary>
    [Theory]
    [InlineData(30, 10)]
    [InlineData(35, 35)]
    [InlineData(20, 0)]
    [InlineData(0, 0)]
    public void Mohr_Coulomb_returns_to_faces_edges_and_the_apex(double friction, double dilatancy)
    {
        PointLaw law = Dry(MohrCoulomb.Law, ("friction_angle", friction), ("dilatancy_angle", dilatancy), ("cohesion", Cohesion));
        double sine = Sin(friction * PI / 180), opening = Sin(dilatancy * PI / 180);
        HashSet<string> seen = [];
        foreach (var (trial, stress, _) in Returns(law))
        {
            var axes = trial.Evd(Symmetricity.Symmetric).EigenVectors;
            var turned = axes.Transpose() * stress * axes;
            var flow = Compliance(axes.Transpose() * trial * axes - turned).Diagonal();
            Assert.True((turned - Matrix<double>.Build.DiagonalOfDiagonalVector(turned.Diagonal())).FrobeniusNorm() < Slack);
            double min = turned[0, 0], mid = turned[1, 1], max = turned[2, 2];
            double excess = max - min + (max + min) * sine - 2 * Cohesion * Cos(friction * PI / 180);
            Assert.True(excess < 2 * Slack && min < mid + Slack && mid < max + Slack);
            string place = excess < -Slack ? "inside" : max - min < Slack ? "apex"
                : max - mid < Slack ? "upper edge" : mid - min < Slack ? "lower edge" : "face";
            seen.Add(place);
            if (place == "apex")
                continue;

            // Each face stretches one axis by 1 + sin ψ and shortens another by 1 − sin ψ.
            double stretch = flow[2] + (place == "upper edge" ? flow[1] : 0);
            double shortening = -flow[0] - (place == "lower edge" ? flow[1] : 0);
            Assert.Equal(stretch * (1 - opening), shortening * (1 + opening), 1e-14);
            Assert.True(flow[2] > -1e-14 && flow[0] < 1e-14 && (place != "inside" || flow.L2Norm() < 1e-14));
            Assert.True(
                place == "upper edge" ? flow[1] > -1e-14 : place == "lower edge" ? flow[1] < 1e-14 : Abs(flow[1]) < 1e-14);
        }
        Assert.Equal(friction > 0 ? 5 : 4, seen.Count);
    }

    [Theory]
    [InlineData(0.3, 0.1, -2e9, 2e6)]
    [InlineData(0.3, 0, 1e9, 5e6)]
    [InlineData(0, 0, -2e9, 0)]
    public void Drucker_Prager_returns_to_the_cone_of_its_new_strength(double alpha, double beta, double slope, double residual)
    {
        const double Start = 4e6;
        PointLaw law = Dry(
            DruckerPrager.Law, ("yield_stress", Start), ("friction_coefficient", alpha), ("dilatancy_coefficient", beta),
            ("hardening_modulus", slope), ("residual_strength", residual));
        HashSet<string> seen = [];
        foreach (var (trial, stress, kappa) in Returns(law))
        {
            double strength = Clamp(Start + slope * kappa, Min(Start, residual), Max(Start, residual));
            double q = Sqrt(1.5) * Deviator(stress).FrobeniusNorm(), excess = q + alpha * stress.Trace() - strength;
            var flow = Compliance(trial - stress);
            Assert.Equal(Sqrt(2.0 / 3) * Deviator(flow).FrobeniusNorm(), kappa, 1e-14);
            Assert.True(kappa == 0 ? excess < 0 : Abs(excess) < 2 * Slack, $"{excess} Pa beyond the cone");
            seen.Add(kappa == 0 ? "inside" : q < Slack ? "apex" : strength == residual ? "residual" : "on the slope");
            if (q > Slack)
            {
                var direction = 1.5 / q * Deviator(stress) + beta * Matrix<double>.Build.DenseIdentity(3);
                Assert.True((flow - kappa * direction).FrobeniusNorm() < 1e-10);
            }
        }
        Assert.Equal(residual > 0 ? 4 : 3, seen.Count);
    }

    /// <summary>Where two principal stresses are equal, their axes have no derivative, but the stress has.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Mohr_Coulomb_has_the_exact_tangent_in_a_triaxial_state(double sign)
    {
        PointLaw law = Dry(MohrCoulomb.Law, ("friction_angle", 30), ("dilatancy_angle", 10), ("cohesion", Cohesion));
        PointStates states = Start(law);
        double[] weights = [.. Enumerable.Repeat(1.0, Points)], slopes = new double[Strain.Count * Points];
        double[] Changes(int moved, double by) => [.. slopes.Select((_, i) => (i / Points == moved ? by : 0) + (i / Points) switch
        {
            Strain.Exx or Strain.Eyy => sign * 1e-3,
            Strain.Ezz => -sign * 2e-3,
            _ => 0,
        })];
        foreach (int strain in Strain.Tensor)
        {
            double[] above = new double[slopes.Length], below = new double[slopes.Length];
            law.Differentiate(strain, Changes(strain, 0), states, weights, Step, slopes);
            law.Evaluate(Changes(strain, 1e-7), states, weights, Step, above);
            law.Evaluate(Changes(strain, -1e-7), states, weights, Step, below);
            Assert.True(states.New.Values[^1] > 1e-4);
            foreach (int flux in Strain.Tensor)
                Assert.Equal((above[flux * Points] - below[flux * Points]) / 2e-7, slopes[flux * Points], 1e-8 * E);
        }
    }

    private static PointLaw Dry(RockLaw law, params (string Key, double Value)[] own) => law.CreateDry(new(
        own.Concat([("young_modulus", E), ("poisson_ratio", Nu), ("biot_coefficient", 0), ("thermal_expansion", 0),
                ("density", 2400), ("solid_heat_capacity", 800)])
            .Select(each => KeyValuePair.Create(each.Item1, new[] { each.Item2 }))
            .Append(new("thermal_conductivity", [2, 2, 2])).ToDictionary()));

    private static PointStates Start(PointLaw law)
    {
        var states = new PointStates(law.Declaration, new Matrix(InitialRow.Count, Points), new Matrix(0, Points));
        states.Initial[InitialRow.Temperature].Fill(300);
        return states;
    }

    private static IEnumerable<(Matrix<double> Trial, Matrix<double> Stress, double Kappa)> Returns(PointLaw law)
    {
        var random = new Random(1);
        double[] changes = new double[Strain.Count * Points];
        for (int i = Strain.Exx * Points; i < Strain.Uz * Points; i++)
            changes[i] = 3e-3 * (i % Points) / Points * (2 * random.NextDouble() - 1);
        Matrix elastic = new(PointOutputs.Count, Points), plastic = new(PointOutputs.Count, Points);
        law.Report(changes, Start(law), default, elastic.Values);
        law.Report(changes, Start(law), Step, plastic.Values);
        return Enumerable.Range(0, Points).Select(point =>
            (Stress(elastic, point), Stress(plastic, point), plastic[PointOutputs.IndexOf("plastic_strain"), point]));

        static Matrix<double> Stress(Matrix outputs, int point) => Matrix<double>.Build.Dense(3, 3, (i, j) =>
            outputs[PointOutputs.TotalStress + (i == j ? i : i + j == 1 ? 3 : i + j == 3 ? 4 : 5), point]);
    }

    private static Matrix<double> Deviator(Matrix<double> a) => a - a.Trace() / 3 * Matrix<double>.Build.DenseIdentity(3);

    private static Matrix<double> Compliance(Matrix<double> stress) =>
        Deviator(stress) / (2 * Shear) + (stress - Deviator(stress)) / (3 * Bulk);
}
