using System.Numerics.Tensors;
using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>One thread's batch of the points of an empirical quadrature rule: what they add to residuals and Jacobians.</summary>
internal sealed class RuleBatch : PointSet
{
    // While no component is above this, no strain can be near the limit, and its volumetric part is all that matters.
    private static readonly double SmallStrain = Strain.LargestNorm / 3;

    private readonly RuleTables rule;
    private readonly ModeTables tables;
    private readonly ModeTable[] tests;
    private double[] geometry = [1];

    public RuleBatch(RuleTables rule)
        : base(rule.Whole.Term, rule.Whole.Strains, Own(rule, rule.Whole.Positions), Own(rule, rule.Whole.Weights))
    {
        (this.rule, tables) = (rule, new(rule.Tables, rule.Whole.GeometryCount));
        Extents = rule.Whole.GeometryCount == 1 ? rule.Whole.Extents : rule.Whole.Extents?.Copy();
        tests = Array.ConvertAll(rule.Tests, index => tables.Now[index]);
        Varied = [.. Strains.Active.Where(strain => tables.Now[Strain.FieldOf(strain)].Strains.Contains(strain))];
        Responses = tables.Now.Max(table => table.Rows) * tables.Now.Max(table => table.Columns);
    }

    public override bool NeedsStress => rule.LargestStrains is null;

    public override int[] Varied { get; }

    /// <summary>The room that <see cref="AddTangent"/> needs.</summary>
    public int Responses { get; }

    /// <summary>On a moving mesh, goes to the sum of the geometries with these weights.</summary>
    public void MoveTo(double[] shares)
    {
        if (rule.Whole.Moves is not { } moves)
            return;
        MovedPoints.Place(moves, geometry = shares, rule.Whole.Weights, this);
        tables.MoveTo(shares);
    }

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        rows.Clear();
        if (field == Field.InitialDisplacement || (field == Field.Displacement && MayStrainMuch(coefficients)))
        {
            Span<double> onEach = stackalloc double[geometry.Length * coefficients.Length];
            for (int index = 0; index < geometry.Length; index++)
                Dense.AddScaled(geometry[index], coefficients, onEach.Slice(index * coefficients.Length, coefficients.Length));
            Dense.AddRowCombination(onEach, rule.Whole.Trial[field].Values, rows);
            return;
        }
        ModeTable table = tables.Now[field];
        table.AddRowCombination(coefficients, rows.Slice(rule.Whole.ColumnOf(table.Strains.First), table.Columns));
    }

    /// <summary>Adds the work of the weighted fluxes, a row for each strain component, on each test mode.</summary>
    public void AddWork(ReadOnlySpan<double> fluxes, FieldVector residual)
    {
        foreach (ModeTable test in tests)
            test.AddWork(fluxes.Slice(test.Strains.First * Points, test.Columns), residual[test.Field]);
    }

    /// <summary>
    /// Adds the derivative of each test mode's residual with respect to each trial mode. With an exact stress it leaves out
    /// the weight of the water, which is about a thousandth of the stiffness.
    /// </summary>
    /// <param name="tangent">At these points.</param>
    /// <param name="layout">Any vector of the modes, which are the same for trial and test.</param>
    /// <param name="jacobian">Square.</param>
    /// <param name="room">At least as large as <see cref="Responses"/>.</param>
    public void AddTangent(PointTangent tangent, FieldVector layout, Matrix jacobian, Matrix room)
    {
        foreach (ModeTable test in tests)
        {
            foreach (ModeTable trial in tables.Now.AsSpan(0, Field.Count))
            {
                if (test.Rows == 0 || trial.Rows == 0 || (rule.Whole.HasExactStress && !Field.Evolves(test.Field)))
                    continue;
                int corner = layout.OffsetOf(test.Field) * jacobian.Columns + layout.OffsetOf(trial.Field);
                Matrix responses = room.Reshaped(trial.Rows, test.Columns);
                test.AddWork(responses, Respond(tangent, test, trial, responses), jacobian.Values[corner..], jacobian.Columns);
            }
        }
    }

    private static TValue[] Own<TValue>(RuleTables rule, TValue[] shared) => rule.Whole.GeometryCount == 1 ? shared : [.. shared];

    /// <summary>Gives the columns of the run of fluxes that answer the trial field at all.</summary>
    private Range Respond(PointTangent tangent, ModeTable test, ModeTable trial, Matrix responses)
    {
        int first = int.MaxValue, end = 0;
        responses.Values.Clear();
        for (int flux = test.Strains.First, column = 0; flux < test.Strains.End; flux++, column += Points)
        {
            for (int strain = trial.Strains.First; strain < trial.Strains.End; strain++)
            {
                if (!tangent.Couples(flux, strain))
                    continue;
                (first, end) = (Math.Min(first, column), column + Points);
                trial.AddResponses(tangent, flux, strain, responses, column);
            }
        }
        return Math.Min(first, end)..end;
    }

    /// <summary>The watch on the range of the laws then needs the whole strain.</summary>
    private bool MayStrainMuch(ReadOnlySpan<double> coefficients)
    {
        if (rule.LargestStrains is not { } largest)
            return false;
        Span<double> sizes = stackalloc double[coefficients.Length];
        TensorPrimitives.Abs(coefficients, sizes);
        double bound = 0;
        for (int index = 0; index < geometry.Length; index++)
            bound += Math.Abs(geometry[index]) * Dense.Dot(largest.AsSpan(index * sizes.Length, sizes.Length), sizes);
        return bound > SmallStrain;
    }
}
