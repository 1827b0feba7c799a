using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>
/// Committed internal variables as a table that does not depend on the ranks: a row for each cell or output point, holding
/// [point·variables + variable] and then zeros up to the longest row.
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

    /// <summary>Good until the next step.</summary>
    public static PointRows Of(Integrator<CellBatch> cells) => new(cells.Sets.SelectMany((batch, index) => batch.Cells.Select(
        (cell, lane) => new Row(batch.Block.CellIds[cell], cells.Points.StatesOf(index).Old, lane, batch.Block.Points))));

    /// <summary>Good until the next step.</summary>
    public static PointRows Of(OutputGroup[] outputPoints, MaterialPoints history) => new(outputPoints.SelectMany((group, index) =>
        ((OutputBatch)group.Points).Numbers
            .Select((number, column) => new Row(number, history.StatesOf(index).Old, column, 1))));

    /// <summary>Collective. The ranks together must hold each row once.</summary>
    public void AddTo(StoreWriter file, string path, Communicator ranks) =>
        file.AddRows(path, ranks, ranks.Sum((long)rows.Length), (int)ranks.Max(Width), numbers, (index, values) =>
        {
            for (int entry = 0; entry < rows[index].Length; entry++)
                values[entry] = rows[index][entry];
        });

    public void ReadFrom(StoreReader file, string path)
    {
        if (rows.Length == 0)
            return;
        Matrix stored = file.Rows(path, numbers);
        for (int index = 0; index < rows.Length; index++)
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
