using System.Numerics;
using System.Runtime.CompilerServices;
using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// Runs the law at one batch of a rule's points through the stages of a run, and keeps their states. It is to the online solver
/// what <see cref="MaterialPoints"/> is to the full one, but its rows may be singles, and are laid out once for all runs.
/// </summary>
internal abstract class RulePoints<TValue>(int points)
    where TValue : unmanaged, INumber<TValue>
{
    /// <summary>The generalised strains, a row for each component. <see cref="TakeStrains"/> hands them to the law.</summary>
    public RowMajor<TValue> Strains { get; } = RowMajor.Aligned<TValue>(Strain.Count, points);

    /// <summary>Whether its term adds to the equations in this stage.</summary>
    public bool Acts { get; protected set; }

    /// <summary>Goes back to t = 0. The set's geometry must be that of the instance.</summary>
    public abstract void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement);

    /// <inheritdoc cref="MaterialPoints.BeginStage(in Stage)"/>
    public abstract void BeginStage(in Stage stage);

    /// <summary>To be called once each time that the <see cref="Strains"/> have been written.</summary>
    public abstract void TakeStrains();

    /// <summary>Gives the weighted fluxes, a row for each strain component, and sets the new state.</summary>
    public abstract void Evaluate(Span<TValue> fluxes);

    /// <summary>Gives their derivatives by one strain component, as they would be if the stage had this weight.</summary>
    public abstract void Differentiate(int strain, double weight, Span<TValue> slopes);

    /// <summary>Sets the new state alone.</summary>
    public abstract void UpdateState(Span<TValue> scratch);

    /// <summary>Makes the last evaluation the start of the next stage.</summary>
    public abstract void Commit();

    /// <inheritdoc cref="PointStates.Save"/>
    public abstract void Save();

    public abstract void Restore();

    /// <summary>Shows it the gauges of the last evaluation.</summary>
    public abstract void ShowTo(RangeWatch watch, double time);
}

/// <summary>With the law's arithmetic in lanes that may be more precise than the values that go in and out.</summary>
internal sealed unsafe class RulePoints<TValue, TLane> : RulePoints<TValue>
    where TValue : unmanaged, INumber<TValue>
    where TLane : unmanaged, INumber<TLane>
{
    private readonly ModalBatch set;
    private readonly RowMajor<TLane> changes, results, initial, extents, loads, weights, noWeights;
    private readonly RowMajor<TLane> gains, carried, gauges, saved;
    private readonly Matrix givenLoads;
    private readonly bool isTimed;
    private RowMajor<TLane> old, updated;
    private RowMajor<TLane>? coefficients, offsets;
    private CaseInstance instance = null!;
    private PointLaw law = null!;
    private PointRows rows;
    private bool carries, isAtFixedStart;

    /// <param name="set">The points.</param>
    /// <param name="any">The case at any parameters.</param>
    public RulePoints(ModalBatch set, CaseInstance any)
        : base(set.Points)
    {
        LawDeclaration declaration = any.Law(set.Term).Declaration;
        (this.set, isTimed) = (set, !any.Case.Terms[set.Term].IsAutonomous);
        givenLoads = new(any.Case.Terms[set.Term].Loads.Count, set.Points);
        changes = Strains as RowMajor<TLane> ?? Rows(Strain.Count);
        results = Rows(typeof(TLane) == typeof(TValue) ? 0 : Strain.Count);
        (initial, extents, loads) = (Rows(InitialRow.Count), Rows(Symmetric.Parts.Count), Rows(givenLoads.Rows));
        (weights, noWeights, gauges) = (Rows(1), Rows(1), Rows(Gauge.Count));
        (gains, carried) = (Rows(Gain.FirstOfLaw + declaration.OwnGains), Rows(Gain.FirstOfLaw + declaration.OwnGains));
        (old, updated, saved) = (Rows(declaration.State.Count), Rows(declaration.State.Count), Rows(declaration.State.Count));
        rows = new()
        {
            Changes = Address(changes),
            Initial = Address(initial),
            Extents = Address(extents),
            Loads = Address(loads),
            Gains = Address(gains),
            Carried = Address(carried),
            Gauges = Address(gauges),
            Stride = set.Points * sizeof(TLane),
            IsSingle = typeof(TLane) == typeof(float),
        };
    }

    public override void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        (this.instance, law) = (instance, instance.Law(set.Term));
        initialDisplacement = set.Trial.Length > Field.InitialDisplacement ? initialDisplacement : [];
        old.Values.Clear();
        if (!isAtFixedStart)
            Copy(instance.InitialStates(set, initialDisplacement));
        isAtFixedStart = initialDisplacement.IsEmpty && instance.HasFixedStart(set.Term);
        if (rows.CoefficientStep == 0)
        {
            coefficients ??= RowMajor.Aligned<TLane>(law.Uniform.Rows, Lanes<TLane>.Tile);
            for (int row = 0; row < coefficients.Rows; row++)
                coefficients[row].Fill(TLane.CreateTruncating(law.Uniform[row, 0]));
        }
        rows.Coefficients = Address(coefficients!);
        rows.CoefficientStride = coefficients!.Columns * sizeof(TLane);
        gains.Values.Clear();
        gauges.Values.Fill(TLane.CreateTruncating(double.NaN));
        Acts = true;
        BeginStage(default);
    }

    public override void BeginStage(in Stage stage)
    {
        rows.Stage = stage;
        if (carries || stage.Carry != 0)
            carried.Values.Clear();
        if (carries = stage.Carry != 0)
            Dense.AddScaled<TLane>(stage.Carry, gains.Values, carried.Values);
        if (!isTimed || !(Acts = instance.Case.Terms[set.Term].ActsAt(instance.Parameters, stage.Time)))
            return;
        instance.FillLoads(set.Term, set.Positions, stage.Time, givenLoads);
        Dense.Convert<double, TLane>(givenLoads.Values, loads.Values);
    }

    public override void TakeStrains()
    {
        if (typeof(TLane) != typeof(TValue))
            Dense.Convert<TValue, TLane>(Strains.Values, changes.Values);
        for (int field = Field.Pressure; field < Field.Count && offsets is not null && rows.Stage.Time != 0; field++)
            Dense.AddScaled<TLane>(-1, offsets[field], changes[Strain.ValueOf(field)]);
    }

    public override void Evaluate(Span<TValue> fluxes) => Respond(PointLaw.NoDerivative, fluxes);

    public override void Differentiate(int strain, double weight, Span<TValue> slopes)
    {
        Stage stage = rows.Stage;
        rows.Stage = stage with { Weight = weight };
        Respond(strain, slopes);
        rows.Stage = stage;
    }

    public override void UpdateState(Span<TValue> scratch)
    {
        (rows.SkipsStress, rows.SkipsTransport) = (law.Declaration.IsLinearElastic, true);
        Run(PointLaw.NoDerivative, scratch);
    }

    public override void Commit() => (old, updated) = (updated, old);

    public override void Save() => old.Values.CopyTo(saved.Values);

    public override void Restore() => saved.Values.CopyTo(old.Values);

    public override void ShowTo(RangeWatch watch, double time) => watch.Read(set.Term, gauges, set.Positions, time);

    /// <summary>The matrices of <see cref="RowMajor"/> never move.</summary>
    private static byte* Address(RowMajor<TLane> matrix) => (byte*)Unsafe.AsPointer(ref matrix.Values.GetPinnableReference());

    private RowMajor<TLane> Rows(int count) => RowMajor.Aligned<TLane>(count, set.Points);

    private void Copy(PointStates start)
    {
        Dense.Convert<double, TLane>(set.Weights, weights.Values);
        Dense.Convert<double, TLane>(start.Initial.Values, initial.Values);
        Dense.Convert<double, TLane>(start.Extents.Slice(0, extents.Rows).Values, extents.Values);
        Dense.Convert<double, TLane>(start.Loads.Values, loads.Values);
        Dense.Convert<double, TLane>(start.Old.Values, old.Values);
        if (start.Offsets is not null)
            Dense.Convert<double, TLane>(start.Offsets.Values, (offsets ??= Rows(Field.Count)).Values);
        if (start.Coefficients is null)
            return;
        Dense.Convert<double, TLane>(start.Coefficients.Values, (coefficients ??= Rows(start.Coefficients.Rows)).Values);
        rows.CoefficientStep = 1;
    }

    private void Respond(int job, Span<TValue> answer)
    {
        (rows.SkipsStress, rows.SkipsTransport) = (set.HasExactStress, false);
        Run(job, answer);
        if (typeof(TLane) != typeof(TValue))
            Dense.Convert<TLane, TValue>(results.Values, answer);
    }

    private void Run(int job, Span<TValue> answer)
    {
        fixed (TValue* given = answer[..(Strain.Count * set.Points)])
        {
            rows.Results = typeof(TLane) == typeof(TValue) ? (byte*)given : Address(results);
            rows.Old = Address(old);
            rows.New = Address(updated);
            rows.Weights = Address(Acts ? weights : noWeights);
            if (!law.SetsEveryFlux)
                new Span<TLane>(rows.Results, Strain.Count * set.Points).Clear();
            law.Run(job, rows);
        }
    }
}
