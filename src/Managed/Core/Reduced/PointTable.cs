using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Sampled points of one term, as they are sent and stored: in each field's table a row for each point, holding
/// [mode·generalised strains + strain component]. Test tables are given only where they differ from the trial tables.
/// </summary>
internal sealed record PointTable(int Term, Point3[] Positions, double[] Weights, Matrix[] Trial, Matrix[]? Test)
{
    /// <summary>The <see cref="Assembly.PointSet.Extents"/>, with a row for each point.</summary>
    public Matrix? Extents { get; init; }

    /// <summary>
    /// Likewise, the <see cref="ModalBatch.Moves"/>. Each point's modes are then those of every geometry in turn.
    /// </summary>
    public Matrix? Moves { get; init; }

    /// <inheritdoc cref="ModalBatch.HasExactStress"/>
    public bool HasExactStress { get; init; }

    public int Count => Positions.Length;

    /// <summary>Some points of a batch, with new weights.</summary>
    public static PointTable Pick(ModalBatch batch, int[] points, double[] weights)
    {
        return new(batch.Term, [.. points.Select(point => batch.Positions[point])], weights, ByPoint(batch.Trial),
            batch.Test == batch.Trial ? null : ByPoint(batch.Test))
        {
            Extents = batch.Extents is null ? null : ByPoint([batch.Extents])[0],
            Moves = batch.Moves is null ? null : ByPoint([batch.Moves])[0],
        };

        Matrix[] ByPoint(Matrix[] tables) => Array.ConvertAll(tables, table =>
        {
            var picked = new Matrix(points.Length, table.Values.Length / batch.Points);
            for (int point = 0; point < points.Length; point++)
            {
                for (int entry = 0; entry < picked.Columns; entry++)
                    picked[point, entry] = table.Values[entry * batch.Points + points[point]];
            }
            return picked;
        });
    }

    /// <summary>Some of its points.</summary>
    public PointTable Subset(int[] points)
    {
        return new(Term, [.. points.Select(point => Positions[point])], [.. points.Select(point => Weights[point])], Rows(Trial),
            Test is null ? null : Rows(Test))
        { Extents = Extents is null ? null : Rows([Extents])[0], Moves = Moves is null ? null : Rows([Moves])[0] };

        Matrix[] Rows(Matrix[] tables) =>
            Array.ConvertAll(tables, table => Matrix.Stack(table.Columns, [.. points.Select(point => table.Slice(point, 1))]));
    }

    /// <summary>Joins tables of one term.</summary>
    public static PointTable Join(IReadOnlyList<PointTable> parts)
    {
        return new(parts[0].Term, [.. parts.SelectMany(part => part.Positions)], [.. parts.SelectMany(part => part.Weights)],
            Stack(part => part.Trial), parts[0].Test is null ? null : Stack(part => part.Test!))
        {
            Extents = parts[0].Extents is null ? null : Stack(part => [part.Extents!])[0],
            Moves = parts[0].Moves is null ? null : Stack(part => [part.Moves!])[0],
        };

        Matrix[] Stack(Func<PointTable, Matrix[]> tables) =>
            [.. tables(parts[0]).Select((first, field) =>
                Matrix.Stack(first.Columns, [.. parts.Select(part => tables(part)[field])]))];
    }

    /// <summary>The same points laid out for SIMD, in order.</summary>
    public IEnumerable<ModalBatch> ToBatches(StrainSet strains, int pointsInBatch, int tile = Lanes.Tile)
    {
        for (int first = 0; first < Count; first += pointsInBatch)
        {
            int count = Math.Min(pointsInBatch, Count - first), padded = (count + tile - 1) / tile * tile;
            var positions = new Point3[padded];
            double[] weights = new double[padded];
            Array.Fill(positions, Positions[first]);
            Array.Copy(Positions, first, positions, 0, count);
            Array.Copy(Weights, first, weights, 0, count);
            yield return new ModalBatch(
                Term, strains, positions, weights, ByMode(Trial, strains, first, count, padded),
                Test is null ? null : ByMode(Test, strains, first, count, padded))
            {
                HasExactStress = HasExactStress,
                Moves = Moves is null ? null : Matrix.Stack(
                    Moves.Columns, [Moves.Slice(first, count), .. Enumerable.Repeat(Moves.Slice(first, 1), padded - count)])
                        .Transposed(),
                Extents = Extents is null ? null : Matrix.Stack(
                    Extents.Columns, [Extents.Slice(first, count), .. Enumerable.Repeat(Extents.Slice(first, 1), padded - count)])
                        .Transposed(),
            };
        }
    }

    private static Matrix[] ByMode(Matrix[] tables, StrainSet strains, int first, int count, int padded)
    {
        var byMode = new Matrix[tables.Length];
        for (int field = 0; field < tables.Length; field++)
        {
            byMode[field] = Matrix.Aligned(tables[field].Columns / strains[field].Count, strains[field].Count * padded);
            Span<double> values = byMode[field].Values;
            for (int point = 0; point < count; point++)
            {
                ReadOnlySpan<double> entries = tables[field][first + point];
                for (int entry = 0; entry < entries.Length; entry++)
                    values[entry * padded + point] = entries[entry];
            }
        }
        return byMode;
    }
}
