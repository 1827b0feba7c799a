using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Boundaries;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;
using RomPetsc.Tests.Cases;
using RomPetsc.Time;

namespace RomPetsc.Tests.Physics;

/// <summary>Each law's derivatives at a point against central differences.</summary>
public class PointTangentTests
{
    private const int Points = 2 * Lanes.Tile, MostLoads = 8;

    /// <summary>A value for every key of every law. Creep relaxes a good part of the stress in each step.</summary>
    private static readonly PropertyValues Rock = new(new Dictionary<string, double[]>
    {
        ["biot_coefficient"] = [0.7],
        ["thermal_expansion"] = [1.4e-5],
        ["permeability"] = [3e-18, 1e-18, 2e-18],
        ["porosity"] = [0.17],
        ["density"] = [2400],
        ["solid_heat_capacity"] = [800],
        ["thermal_conductivity"] = [2, 1.3, 1.7],
        ["young_modulus"] = [6e9],
        ["poisson_ratio"] = [0.3],
        ["young_modulus_normal"] = [4e9],
        ["poisson_ratio_normal"] = [0.2],
        ["shear_modulus_normal"] = [1.5e9],
        ["bedding_normal"] = [1, 2, -1.5],
        ["creep_rate"] = [1e-6],
        ["creep_reference_stress"] = [1e6],
        ["creep_exponent"] = [4.5],
        ["creep_activation_energy"] = [5e4],
        ["cohesion"] = [2e6],
        ["friction_angle"] = [28],
        ["dilatancy_angle"] = [9],
        ["hardening_modulus"] = [-3e8],
        ["residual_strength"] = [0.8e6],
    });

    private static readonly Water Water = new(1000, 2e9, 4180, new(2.1e-6, 1808.5), new(9.52e-5, -2.19e-4, 273));

    private readonly Random random = new(3);

    private static readonly Surroundings Surroundings = new(Water, new(2, -9, 3));

    /// <summary>Bedded rock that yields, in which k and Λ read every variable, and functions with and without SIMD.</summary>
    private static readonly MaterialDefinition Damaged = CaseText.Read(CaseText.With(
        "permeability = 1e-20", """
            law = "mohr_coulomb"
            cohesion = 2e6
            friction_angle = 28
            dilatancy_angle = 9
            bedding_normal = [1, 2]
            permeability.along = "1e-18 * exp(E * volumetric_strain / 5e7 + pressure / 1e7) * (1 + sqrt(plastic_strain * 1e3))"
            permeability.across = "1e-16 * (3 + tanh(total_stress_max / 2e7) + sin(effective_stress_mid / 3e7)) * porosity^3"
            """,
        "thermal_conductivity = 1.5",
        "thermal_conductivity = '600 / temperature + hypot(von_mises_stress, mean_effective_stress + total_stress_min) / 1e8'",
        "thermal_expansion = 1e-5", "thermal_expansion = { along = 1e-5, across = 2e-5 }")).Materials[0];

    private static readonly Surroundings ByIapws = Surroundings with { Water = Water.ByIapws(300, 1e6) };

    // The pressures of the points lie on both sides of this air's, so that some are saturated.
    private static readonly Surroundings BesideAir = Surroundings with { Water = Water with { AirPressure = 6e6 } };
    private static readonly Surroundings IapwsBesideAir = ByIapws with { Water = ByIapws.Water with { AirPressure = 6e6 } };

    private static readonly Dictionary<string, PointLaw> LawsByName = new(
    [
        .. RockLaw.All.Select(law => KeyValuePair.Create(law.Name, law.Create(Rock, Surroundings))),
        .. RockLaw.All.Select(law => KeyValuePair.Create($"dry {law.Name}", law.CreateDry(Rock))),
        .. BoundaryLaw.All.Select(law => KeyValuePair.Create(law.Key, law.Law)),
        new("carried_enthalpy", Elastic.Law.Create(Rock, Surroundings, RockTerm.CarriedEnthalpy)),
        new("damaged, IAPWS", Damaged.Law.Create(Damaged.At([5e9]), ByIapws)),
        new("damaged, IAPWS, carried_enthalpy", Damaged.Law.Create(Damaged.At([5e9]), ByIapws, RockTerm.CarriedEnthalpy)),
        new("upwinding", Elastic.Law.Create(Rock, Surroundings, RockTerm.Upwinding)),
        .. from form in (string[])["bishop", "incremental", "net"]
           from term in Enum.GetValues<RockTerm>()
           let buffer = Buffer(form)
           select KeyValuePair.Create($"unsaturated, {form}, {term}", buffer.Law.Create(buffer.At([5e9]), BesideAir, term)),
        new("unsaturated, IAPWS", Buffer("bishop").Law.Create(Buffer("bishop").At([5e9]), IapwsBesideAir)),
    ]);

    public static IEnumerable<object[]> Laws =>
        from name in LawsByName.Keys from order in new[] { 1, 2 } select new object[] { name, order };

    [Theory]
    [MemberData(nameof(Laws))]
    public void The_tangent_equals_finite_differences_after_some_history(string name, int order)
    {
        PointLaw law = LawsByName[name];
        Stage stage = TimeScheme.OfOrder(order).StageOf(order - 1, 0, 1e6);
        PointStates states = InitialStates(law);
        double[] weights = [.. Enumerable.Range(0, Points).Select(_ => 0.5 + random.NextDouble())];
        double[] Fluxes(double[] at)
        {
            var fluxes = new double[at.Length];
            law.Evaluate(at, states, weights, stage, fluxes);
            return fluxes;
        }
        for (int step = 0; step < 3; step++)
        {
            Fluxes(RandomChanges());
            states.Commit();
            states.Gains.Scaled(stage.Carry).Values.CopyTo(states.Carried.Values);
        }
        double[] changes = RandomChanges(), middle = Fluxes(changes), updated = states.New.Values.ToArray();
        Assert.Contains(middle, flux => flux != 0);

        for (int strain = 0; strain < Strain.Count; strain++)
        {
            var slopes = new double[changes.Length];
            law.Differentiate(strain, changes, states, weights, stage, slopes);
            Assert.Equal(updated, states.New.Values.ToArray());

            double h = 1e-4 * Size(strain);
            double[] Moved(double by) => Fluxes([.. changes.Select((value, i) => i / Points == strain ? value + by : value)]);
            double[] above = Moved(h), below = Moved(-h);
            Fluxes(changes);
            for (int i = 0; i < slopes.Length; i++)
            {
                // Each pair of flux and strain component is judged on its own scale, so that a weak coupling cannot hide.
                Range row = (i - i % Points)..(i - i % Points + Points);
                double allowed = 1e-6 * slopes[row].Max(Math.Abs) + 1e-14 * middle[row].Max(Math.Abs) / h;
                double difference = (above[i] - below[i]) / (2 * h);
                Assert.True(Math.Abs(slopes[i] - difference) <= allowed,
                    $"Flux {i / Points} by strain component {strain}: the tangent is {slopes[i]}, the difference {difference}.");
            }
        }
    }

    public static IEnumerable<object[]> LinearElasticLaws =>
        from law in LawsByName where law.Value.Declaration.IsLinearElastic select new object[] { law.Key };

    /// <summary>A reduced model relies on both, and could not tell if either failed.</summary>
    [Theory]
    [MemberData(nameof(LinearElasticLaws))]
    public void A_linear_elastic_law_adds_stresses_and_its_state_reads_only_scalars(string name)
    {
        PointLaw law = LawsByName[name];
        PointStates states = InitialStates(law);
        var stage = new Stage(1e6, 1e6);
        double[] weights = [.. Enumerable.Repeat(1.0, Points)], one = RandomChanges(), other = RandomChanges();
        double[] Stresses(double[] at)
        {
            var fluxes = new double[at.Length];
            law.Evaluate(at, states, weights, stage, fluxes);
            return fluxes[(Strain.Exx * Points)..(Strain.Uz * Points)];
        }
        double[] sum = [.. Stresses(one).Zip(Stresses(other), (first, second) => first + second)];
        states.Commit();

        double[] both = [.. one.Zip(other, (first, second) => first + second)];
        Assert.All(Stresses(both).Zip(sum), pair => Assert.Equal(pair.Second, pair.First, 1e-6));

        double[] expected = states.New.Values.ToArray(), scalars = new double[both.Length];
        for (int point = 0; point < Points; point++)
        {
            foreach (int strain in (int[])[Strain.Exx, Strain.Eyy, Strain.Ezz, Strain.P, Strain.T])
                scalars[(strain < Strain.P ? Strain.Exx : strain) * Points + point] += both[strain * Points + point];
        }
        states.New.Values.Clear();
        law.UpdateState(scalars, states, weights, stage, new double[both.Length]);
        Assert.Equal(expected, states.New.Values.ToArray());
    }

    /// <summary>A replay gives a law no gradients, and asks for no fluxes.</summary>
    [Theory]
    [MemberData(nameof(Laws))]
    public void The_state_follows_from_the_strain_and_the_values_of_p_and_T(string name, int order)
    {
        PointLaw law = LawsByName[name];
        PointStates states = InitialStates(law);
        Stage stage = TimeScheme.OfOrder(order).StageOf(order - 1, 0, 1e6);
        double[] weights = [.. Enumerable.Repeat(1.0, Points)], all = RandomChanges();
        double[] values =
            [.. all.Select((change, i) => i / Points is Strain.P or Strain.T or (>= Strain.Exx and < Strain.Uz) ? change : 0)];
        law.Evaluate(all, states, weights, stage, new double[all.Length]);
        double[] expected = [.. states.New.Values, .. states.Gains.Values[(Gain.FirstOfLaw * Points)..]];
        states.New.Values.Clear();
        states.Gains.Values.Clear();

        law.UpdateState(values, states, weights, stage, new double[all.Length]);

        Assert.Equal(expected, (double[])[.. states.New.Values, .. states.Gains.Values[(Gain.FirstOfLaw * Points)..]]);
    }

    public static IEnumerable<object[]> LawsOnSingles =>
        from law in LawsByName where law.Value.RunsOnSingles select new object[] { law.Key };

    [Theory]
    [MemberData(nameof(LawsOnSingles))]
    public void On_singles_the_fluxes_and_their_slopes_lose_few_digits(string name)
    {
        PointLaw law = LawsByName[name];
        PointStates states = InitialStates(law);
        Stage stage = TimeScheme.Sdirk2.StageOf(0, 0, 1e6);
        double[] weights = [.. Enumerable.Repeat(1.0, Points)], changes = RandomChanges(), expected = new double[changes.Length];
        law.Evaluate(RandomChanges(), states, weights, stage, expected);
        states.Commit();

        for (int job = PointLaw.NoDerivative; job < Strain.Count; job++)
        {
            if (job == PointLaw.NoDerivative)
                law.Evaluate(changes, states, weights, stage, expected);
            else
                law.Differentiate(job, changes, states, weights, stage, expected);
            float[] found = OnSingles(law, job, changes, states, stage);

            // The components of a stress or of a flux are judged together.
            foreach (var rows in Enumerable.Range(0, found.Length).GroupBy(i => KindOf(i / Points)))
                Assert.InRange(rows.Max(i => Math.Abs(found[i] - expected[i])), 0, 2e-5 * rows.Max(i => Math.Abs(expected[i])));
        }

        static (int, bool) KindOf(int flux) =>
            (Strain.FieldOf(flux), Strain.IsDisplacement(flux) || flux is Strain.P or Strain.T);
    }

    [Fact]
    public void Formulas_IAPWS_and_air_in_the_pores_need_doubles()
    {
        Assert.False(Damaged.Law.Create(Damaged.At([5e9]), Surroundings).RunsOnSingles);
        Assert.False(Elastic.Law.Create(Damaged.At([5e9]), ByIapws).RunsOnSingles);
        Assert.False(LawsByName["unsaturated, bishop, Balances"].RunsOnSingles);
        Assert.All(RockLaw.All, law => Assert.True(LawsByName[law.Name].RunsOnSingles));
    }

    private static unsafe float[] OnSingles(PointLaw law, int job, double[] changes, PointStates states, Stage stage)
    {
        double[] uniform = [.. Enumerable.Range(0, law.Uniform.Rows * Points).Select(i => law.Uniform[i / Points, 0])];
        float[] results = new float[changes.Length], unread = new float[2 * Strain.Count * Points];
        fixed (float* x = Round(changes), initial = Round(states.Initial.Values), extents = Round(states.Extents.Values),
            loads = Round(states.Loads.Values), old = Round(states.Old.Values), updated = unread, c = Round(uniform),
            gains = new float[unread.Length], carried = new float[unread.Length], gauges = new float[unread.Length],
            w = Round([.. Enumerable.Repeat(1.0, Points)]), y = results)
        {
            law.Run(job, new PointRows
            {
                Changes = (byte*)x,
                Initial = (byte*)initial,
                Extents = (byte*)extents,
                Loads = (byte*)loads,
                Old = (byte*)old,
                New = (byte*)updated,
                Gains = (byte*)gains,
                Carried = (byte*)carried,
                Gauges = (byte*)gauges,
                Weights = (byte*)w,
                Results = (byte*)y,
                Coefficients = (byte*)c,
                CoefficientStride = Points * sizeof(float),
                Stride = Points * sizeof(float),
                Stage = stage,
                IsSingle = true,
            });
        }
        return results;

        static float[] Round(ReadOnlySpan<double> values) => Array.ConvertAll(values.ToArray(), value => (float)value);
    }

    private static MaterialDefinition Buffer(string effectiveStress) => CaseText.Read(CaseText.With(
        "permeability = 1e-20", $$"""
            law = "drucker_prager"
            cohesion = 2e6
            friction_angle = 28
            dilatancy_angle = 9
            permeability = 1e-18
            retention = { law = "van_genuchten", entry_pressure = 5e6, n = 1.6, residual_saturation = 0.1 }
            effective_stress = "{{effectiveStress}}"
            vapour_diffusivity = "2.16e-5 * (temperature / 273.15)^1.8"
            swelling_pressure = 3e6
            initial = { saturation = 0.8 }
            """,
        "thermal_conductivity = 1.5", "thermal_conductivity = '0.5 + saturation + relative_humidity / 9 + suction / 1e8'",
        "solid_heat_capacity = 800", "solid_heat_capacity = '400 + 1.4 * temperature'")).Materials[0];

    private static double Size(int strain) => Strain.FieldOf(strain) switch
    {
        Field.Displacement => 1e-3,
        Field.Pressure => 2e6,
        _ => 20,
    };

    private double Around(double middle, double spread) => middle + spread * (2 * random.NextDouble() - 1);

    private double[] RandomChanges() => [.. Enumerable.Range(0, Strain.Count * Points).Select(i => Around(0, Size(i / Points)))];

    private PointStates InitialStates(PointLaw law)
    {
        var states = new PointStates(law.Declaration, new Matrix(InitialRow.Count, Points), new Matrix(MostLoads, Points));

        // Cells so long that the slow flow here has Péclet numbers above 1.
        for (int part = 0; part < states.Extents.Rows; part++)
            states.Extents[part].Fill(part < 3 ? 1e8 : 2e7);
        foreach (ref double load in states.Loads.Values)
            load = Around(300, 10);
        for (int i = 0; i < InitialRow.Count * Points; i++)
        {
            states.Initial.Values[i] = (i / Points) switch
            {
                InitialRow.Pressure => Around(5e6, 1e6),
                < InitialRow.Temperature => Around(0, 1e4),
                InitialRow.Temperature => Around(330, 10),
                < InitialRow.Stress => Around(0, 0.1),
                _ => Around(0, 5e6),
            };
        }
        return states;
    }
}
