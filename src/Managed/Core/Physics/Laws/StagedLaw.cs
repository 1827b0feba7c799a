using System.Numerics;
using System.Numerics.Tensors;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Physics.Laws;

/// <summary>
/// The law of a material that is placed or dug out. Until it is placed, its points only note the strain, from which they then
/// count. While it is there they note their forces, of which its support later keeps a share. Both are state variables, so
/// they are committed, taken back and stored like any others.
/// </summary>
/// <param name="law">What it does while it is there.</param>
/// <param name="period">When that is.</param>
/// <param name="support">Which of the term's loads is the share of its last forces that still acts; null for none.</param>
/// <param name="releasesStress">Whether digging also takes away the initial stress, which no load stands for.</param>
internal sealed unsafe class StagedLaw(PointLaw law, Period period, int? support, bool releasesStress)
    : PointLaw(law.Declaration with
    {
        State =
        [
            .. law.Declaration.State,
            .. period.Contains(0) ? [] : OfDisplacement.Concat(["p", "T"]).Select(name => $"placed_{name}"),
            .. support is null ? [] : OfDisplacement.Select(name => $"force_{name}"),
        ],
        IsLinearElastic = false,
    }, law.Coefficients)
{
    // The generalised strains of u come first. Nothing reads placed_p and placed_T, but checkpoints have rows for them.
    private const int Mechanical = Strain.P;

    private static readonly string[] OfDisplacement = ["ux", "uy", "xx", "yy", "xy", "zz", "yz", "xz", "uz"];

    private readonly bool isPlaced = !period.Contains(0);
    private readonly int firstOffset = law.Declaration.State.Count;

    private int FirstForce => Declaration.State.Count - Mechanical;

    public override void Run(int job, in PointRows rows)
    {
        if (rows.IsSingle)
            Run<float>(job, rows);
        else
            Run<double>(job, rows);
    }

    private void Run<TLane>(int job, in PointRows rows)
        where TLane : unmanaged, INumber<TLane>
    {
        bool isThere = period.Contains(rows.Stage.Time);
        if (job < 0)
        {
            int kept = isThere ? firstOffset : 0, count = Declaration.State.Count - kept;
            Rows<TLane>(rows, rows.Old, kept, count).CopyTo(Rows<TLane>(rows, rows.New, kept, count));
        }
        if (isThere)
        {
            RunWhileThere<TLane>(job, rows);
            return;
        }

        if (job != Outputs)
            Rows<TLane>(rows, rows.Results, 0, Strain.Count).Clear();
        if (job >= 0)
            return;
        Rows<TLane>(rows, rows.Gains, 0, Gain.FirstOfLaw + Declaration.OwnGains).Clear();
        if (!period.HasEndedBy(rows.Stage.Time))
            Rows<TLane>(rows, rows.Changes, 0, Mechanical).CopyTo(Rows<TLane>(rows, rows.New, firstOffset, Mechanical));
        else if (job != Outputs)
            SetRemainingForces<TLane>(rows);
    }

    private static Span<TLane> Rows<TLane>(in PointRows rows, byte* matrix, int first, int count = 1)
        where TLane : unmanaged =>
        new(matrix + first * rows.Stride, count * (int)rows.Stride / sizeof(TLane));

    private void RunWhileThere<TLane>(int job, PointRows rows)
        where TLane : unmanaged, INumber<TLane>
    {
        int bytes = (int)rows.Stride;
        byte* changes = stackalloc byte[isPlaced ? Strain.Count * bytes : 0];
        if (isPlaced)
        {
            Rows<TLane>(rows, rows.Changes, 0, Strain.Count).CopyTo(Rows<TLane>(rows, changes, 0, Strain.Count));
            Span<TLane> whenPlaced = Rows<TLane>(rows, rows.Old, firstOffset, Mechanical);
            Dense.AddScaled(-1, whenPlaced, Rows<TLane>(rows, changes, 0, Mechanical));
            rows.Changes = changes;
        }
        if (support is null || job != NoDerivative)
        {
            law.Run(job, rows);
            return;
        }

        // The forces are noted without their weights, which differ from one quadrature rule to another.
        byte* weights = rows.Weights, ones = stackalloc byte[bytes];
        Rows<TLane>(rows, ones, 0).Fill(TLane.One);
        rows.Weights = ones;
        law.Run(job, rows);
        Rows<TLane>(rows, rows.Results, 0, Mechanical).CopyTo(Rows<TLane>(rows, rows.New, FirstForce, Mechanical));
        Weigh<TLane>(rows, weights, Strain.Count);
    }

    /// <summary>With s the support, σ − σ₀ is s (σ_last − σ₀), and (s − 1) σ₀ more if σ₀ is released here.</summary>
    private void SetRemainingForces<TLane>(in PointRows rows)
        where TLane : unmanaged, INumber<TLane>
    {
        // The support is the same at all points.
        double share = support is { } load ? double.CreateTruncating(Rows<TLane>(rows, rows.Loads, load)[0]) : 0;
        Span<TLane> forces = Rows<TLane>(rows, rows.Results, 0, Mechanical);
        if (share != 0)
            Dense.AddScaled(share, Rows<TLane>(rows, rows.Old, FirstForce, Mechanical), forces);
        for (int part = 0; part < Strain.Tensor.Length && releasesStress; part++)
        {
            Span<TLane> initial = Rows<TLane>(rows, rows.Initial, InitialRow.Stress + part);
            Dense.AddScaled(share - 1, initial, Rows<TLane>(rows, rows.Results, Strain.Tensor[part]));
        }
        Weigh<TLane>(rows, rows.Weights, Mechanical);
    }

    private static void Weigh<TLane>(in PointRows rows, byte* weights, int fluxes)
        where TLane : unmanaged, INumber<TLane>
    {
        for (int flux = 0; flux < fluxes; flux++)
        {
            Span<TLane> row = Rows<TLane>(rows, rows.Results, flux);
            TensorPrimitives.Multiply(row, Rows<TLane>(rows, weights, 0), row);
        }
    }
}
