using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Time;

namespace RomPetsc.Physics.Laws;

/// <summary>
/// Runs an <see cref="ILaw"/> over a set of points. Changes, fluxes and outputs have one row for each component and one
/// column for each point; the number of points is a multiple of <see cref="Lanes.Tile"/>.
/// </summary>
internal abstract unsafe class PointLaw(LawDeclaration declaration, Coefficients? coefficients)
{
    /// <summary>The jobs other than a derivative.</summary>
    public const int NoDerivative = -1, Outputs = -2;

    /// <inheritdoc cref="Coefficients.Uniform"/>
    public Matrix Uniform { get; } = coefficients?.Uniform() ?? new(0, Lanes.Tile);

    /// <summary>If not, the fluxes must be cleared before it is run.</summary>
    public bool SetsEveryFlux { get; } = declaration.Fields.Length == Field.Count;

    public LawDeclaration Declaration => declaration;

    /// <summary>Null for a law that has none.</summary>
    public Coefficients? Coefficients => coefficients;

    /// <summary>Whether it keeps nearly all the digits of single precision.</summary>
    public bool RunsOnSingles => coefficients is not { NeedsDoubles: true };

    /// <summary>Gives the weighted fluxes of a stage, its storage included, and sets the new state and the gains.</summary>
    public void Evaluate(
        ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, in Stage stage, Span<double> fluxes) =>
        Run(NoDerivative, changes, states, weights[..states.Points], stage, Fluxes(fluxes, states));

    /// <summary>Likewise, but leaves nothing of use in the room for the fluxes.</summary>
    public void UpdateState(
        ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, in Stage stage, Span<double> room) =>
        Run(NoDerivative, changes, states, weights[..states.Points], stage, Fluxes(room, states), isForState: true);

    /// <summary>Gives the exact derivatives of those by one strain component. The states stay as they are.</summary>
    public void Differentiate(
        int strain, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, in Stage stage,
        Span<double> slopes) =>
        Run(strain, changes, states, weights[..states.Points], stage, Fluxes(slopes, states));

    /// <summary>
    /// Gives a material's <see cref="PointOutputs"/> but for the principal stresses, and sets the new state and the gains.
    /// Other laws give zeros.
    /// </summary>
    public void Report(ReadOnlySpan<double> changes, PointStates states, in Stage stage, Span<double> outputs)
    {
        outputs[..(PointOutputs.Count * states.Points)].Clear();
        Run(Outputs, changes, states, default, stage, outputs);
    }

    /// <summary>The job is the strain component to differentiate by, or one of the two constants. Outputs need doubles.</summary>
    public abstract void Run(int job, in PointRows rows);

    private Span<double> Fluxes(Span<double> room, PointStates states)
    {
        room = room[..(Strain.Count * states.Points)];
        if (!SetsEveryFlux)
            room.Clear();
        return room;
    }

    private void Run(
        int job, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, in Stage stage,
        Span<double> results, bool isForState = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(states.Old.Rows, declaration.State.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(states.Points % Lanes.Tile, 0);
        if (states.Offsets is null || stage.Time == 0)
            RunFromStart(job, changes, states, weights, stage, results, isForState);
        else
            RunWithOffsets(job, changes, states, weights, stage, results, isForState);
    }

    [SkipLocalsInit]
    private void RunWithOffsets(
        int job, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, in Stage stage,
        Span<double> results, bool isForState)
    {
        Span<double> own = stackalloc double[Strain.Count * states.Points];
        changes[..own.Length].CopyTo(own);
        foreach (int field in (ReadOnlySpan<int>)[Field.Pressure, Field.Temperature])
            Dense.AddScaled(-1, states.Offsets![field], own.Slice(Strain.ValueOf(field) * states.Points, states.Points));
        RunFromStart(job, own, states, weights, stage, results, isForState);
    }

    /// <summary>Here p and T count from each point's own start.</summary>
    private void RunFromStart(
        int job, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, in Stage stage,
        Span<double> results, bool isForState)
    {
        Matrix table = states.Coefficients ?? Uniform;
        fixed (double* x = changes[..(Strain.Count * states.Points)], initial = states.Initial.Values,
            loads = states.Loads.Values, old = states.Old.Values, updated = states.New.Values, gains = states.Gains.Values,
            carried = states.Carried.Values, extents = states.Extents.Values, gauges = states.Gauges.Values,
            c = table.Values, w = weights, y = results)
        {
            Run(job, new PointRows
            {
                Coefficients = (byte*)c,
                CoefficientStride = table.Columns * sizeof(double),
                CoefficientStep = table == Uniform ? 0 : 1,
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
                Stride = states.Points * sizeof(double),
                Stage = stage,
                SkipsStress = isForState && declaration.IsLinearElastic,
                SkipsTransport = isForState,
            });
        }
    }
}

[SkipLocalsInit]
internal unsafe class PointLaw<TLaw>(TLaw law, Coefficients? coefficients = null) : PointLaw(TLaw.Declaration, coefficients)
    where TLaw : struct, ILaw
{
    private TLaw law = law;

    protected ref TLaw Law => ref law;

    public override void Run(int job, in PointRows rows)
    {
        if (rows.IsSingle)
            Run<float>(job, rows);
        else
            Run<double>(job, rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run<TLane>(int job, in PointRows rows)
        where TLane : unmanaged
    {
        if (job == NoDerivative)
            Lanes<TLane>.RunOnTiles(new ValueLoop(this, in rows));
        else if (job != Outputs)
            Lanes<TLane>.Run(new SlopeLoop(this, job, in rows));
    }

    private readonly ref struct ValueLoop(PointLaw<TLaw> owner, ref readonly PointRows first) : IKernel
    {
        private readonly ref readonly PointRows rows = ref first;

        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            var point = new ValuePoint<T>(rows);
            for (int i = 0; i < rows.Stride; i += sizeof(T), point.Rows.Advance(sizeof(T)))
            {
                owner.law.Respond<T, ValuePoint<T>>(ref point);
                point.AddStorage();
            }
        }
    }

    private readonly ref struct SlopeLoop(PointLaw<TLaw> owner, int strain, ref readonly PointRows first) : IKernel
    {
        private readonly ref readonly PointRows rows = ref first;

        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            T* direction = stackalloc T[Strain.Count];
            for (int other = 0; other < Strain.Count; other++)
                direction[other] = T.Of(other == strain ? 1 : 0);
            var point = new SlopePoint<T>(rows, direction);
            for (int i = 0; i < rows.Stride; i += sizeof(T), point.Values.Rows.Advance(sizeof(T)))
            {
                owner.law.Respond<Dual<T>, SlopePoint<T>>(ref point);
                point.AddStorage();
            }
        }
    }
}

[SkipLocalsInit]
internal sealed unsafe class MaterialPointLaw<TLaw>(TLaw law, Coefficients coefficients) : PointLaw<TLaw>(law, coefficients)
    where TLaw : struct, IMaterialLaw
{
    public override void Run(int job, in PointRows rows)
    {
        if (job == Outputs)
            Lanes.RunOnTiles(new OutputLoop(this, in rows));
        else
            base.Run(job, rows);
    }

    private readonly ref struct OutputLoop(MaterialPointLaw<TLaw> owner, ref readonly PointRows first) : IKernel
    {
        private readonly ref readonly PointRows rows = ref first;

        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            var point = new ValuePoint<T>(rows);
            for (int i = 0; i < rows.Stride; i += sizeof(T), point.Rows.Advance(sizeof(T)))
                owner.Law.Report(ref point);
        }
    }
}
