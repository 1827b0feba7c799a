using RomPetsc.Assembly;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>
/// Values at points as a table that does not depend on the ranks: a row for each cell or facet of each term, or for each
/// output point, holding [point·variables + variable] and then zeros up to the longest row.
/// </summary>
internal sealed class PointRows
{
    private readonly Row[] rows;
    private readonly long[] numbers;

    private PointRows(IEnumerable<Row> unordered)
    {
        rows = [.. unordered.OrderBy(row => row.Number)];
        numbers = Array.ConvertAll(rows, row => row.Number);
    }

    private int Width => rows.Select(row => row.Length).DefaultIfEmpty().Max();

    /// <summary>A view of a matrix for each batch, with a column for each of its points.</summary>
    public static PointRows Of(IEnumerable<CellBatch> batches, IEnumerable<Matrix> values) =>
        new(batches.Zip(values, (batch, matrix) => batch.Cells.Select(
            (cell, lane) => new Row(batch.Block.Ids[cell], matrix, lane, batch.Block.Points))).SelectMany(rows => rows));

    /// <inheritdoc cref="Of(IEnumerable{CellBatch}, IEnumerable{Matrix})"/>
    public static PointRows Of(OutputGroup[] groups, IEnumerable<Matrix> values) =>
        new(groups.Zip(values, (group, matrix) => ((OutputBatch)group.Points).Numbers.Select(
            (number, column) => new Row(number, matrix, column, 1))).SelectMany(rows => rows));

    /// <summary>Collective. The ranks together must hold each row once.</summary>
    public void AddTo(StoreWriter file, string path, Communicator ranks) =>
        file.Add(path, new SharedTable(ranks.Sum((long)rows.Length), (int)ranks.Max(Width), numbers, (index, values) =>
        {
            for (int entry = 0; entry < rows[index].Length; entry++)
                values[entry] = rows[index][entry];
        }));

    /// <summary>If the table may be short, the rows beyond its end keep their values.</summary>
    public void ReadFrom(StoreReader file, string path, bool mayBeShort = false)
    {
        if (rows.Length == 0)
            return;
        long count = mayBeShort ? file.Shape(path).Rows : long.MaxValue;
        Matrix stored = file.Rows(path, Array.FindAll(numbers, number => number < count));
        for (int index = 0; index < stored.Rows; index++)
        {
            ReadOnlySpan<double> values = stored[index];
            for (int entry = 0; entry < rows[index].Length; entry++)
                rows[index][entry] = values[entry];
        }
    }

    /// <summary>The points of a cell lie a SIMD tile apart among the columns of its batch.</summary>
    private readonly record struct Row(long Number, Matrix Variables, int FirstColumn, int Points)
    {
        public int Length => Points * Variables.Rows;

        public ref double this[int entry] =>
            ref Variables[entry % Variables.Rows, FirstColumn + entry / Variables.Rows * Lanes.Tile];
    }
}
