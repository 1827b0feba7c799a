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

    protected internal override void Run(int job, in PointRows rows)
    {
        bool isThere = period.Contains(rows.Time);
        if (job < 0)
        {
            int kept = isThere ? firstOffset : 0, count = Declaration.State.Count - kept;
            Rows(rows, rows.Old, kept, count).CopyTo(Rows(rows, rows.New, kept, count));
        }
        if (isThere)
        {
            RunWhileThere(job, rows);
            return;
        }

        if (job != Outputs)
            Rows(rows, rows.Results, 0, Strain.Count).Clear();
        if (job >= 0)
            return;
        Rows(rows, rows.Gains, 0, Gain.FirstOfLaw + Declaration.OwnGains).Clear();
        if (!period.HasEndedBy(rows.Time))
            Rows(rows, rows.Changes, 0, Mechanical).CopyTo(Rows(rows, rows.New, firstOffset, Mechanical));
        else if (job != Outputs)
            SetRemainingForces(rows);
    }

    private static Span<double> Rows(in PointRows rows, double* matrix, int first, int count = 1) =>
        new(matrix + first * rows.Stride, count * (int)rows.Stride);

    private void RunWhileThere(int job, PointRows rows)
    {
        int points = (int)rows.Stride;
        double* changes = stackalloc double[isPlaced ? Strain.Count * points : 0];
        if (isPlaced)
        {
            Rows(rows, rows.Changes, 0, Strain.Count).CopyTo(Rows(rows, changes, 0, Strain.Count));
            Dense.AddScaled(-1, Rows(rows, rows.Old, firstOffset, Mechanical), Rows(rows, changes, 0, Mechanical));
            rows.Changes = changes;
        }
        if (support is null || job != NoDerivative)
        {
            law.Run(job, rows);
            return;
        }

        // The forces are noted without their weights, which differ from one quadrature rule to another.
        double* weights = rows.Weights, ones = stackalloc double[points];
        Rows(rows, ones, 0).Fill(1);
        rows.Weights = ones;
        law.Run(job, rows);
        Rows(rows, rows.Results, 0, Mechanical).CopyTo(Rows(rows, rows.New, FirstForce, Mechanical));
        Weigh(rows, weights, Strain.Count);
    }

    /// <summary>With s the support, σ − σ₀ is s (σ_last − σ₀), and (s − 1) σ₀ more if σ₀ is released here.</summary>
    private void SetRemainingForces(in PointRows rows)
    {
        // The support is the same at all points.
        double share = support is { } load ? Rows(rows, rows.Loads, load)[0] : 0;
        if (share != 0)
            Dense.AddScaled(share, Rows(rows, rows.Old, FirstForce, Mechanical), Rows(rows, rows.Results, 0, Mechanical));
        for (int part = 0; part < Strain.Tensor.Length && releasesStress; part++)
        {
            Dense.AddScaled(
                share - 1, Rows(rows, rows.Initial, InitialRow.Stress + part), Rows(rows, rows.Results, Strain.Tensor[part]));
        }
        Weigh(rows, rows.Weights, Mechanical);
    }

    private static void Weigh(in PointRows rows, double* weights, int fluxes)
    {
        for (int flux = 0; flux < fluxes; flux++)
            TensorPrimitives.Multiply(Rows(rows, rows.Results, flux), Rows(rows, weights, 0), Rows(rows, rows.Results, flux));
    }
}
