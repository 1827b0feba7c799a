using System.Runtime.CompilerServices;
using RomPetsc.Assembly;
using RomPetsc.Interop;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Distributed;

/// <summary>
/// A distributed matrix assembled from element matrices. With F the projector on the free directions it holds F K F,
/// and I − F as well if it is square, so that inclined rollers need no rotated axes.
/// </summary>
internal sealed class NodalMatrix(
    DistributedMesh mesh, NodalUnknowns rows, NodalUnknowns columns, Sparsity sparsity) : IDisposable
{
    private long[] rowNodes = [], columnNodes = [];
    private double[] element = [];
    private ElementPlaces? places;
    private bool assembled;

    public Mat Matrix { get; } = Mat.CreateSparse(
        mesh.Ranks, rows.OwnedSize, columns.OwnedSize, rows.Width, columns.Width, sparsity.Near, sparsity.Far,
        blockStorage: false);

    public NodalUnknowns Rows => rows;

    public NodalUnknowns Columns => columns;

    public void Begin()
    {
        if (!assembled)
            return;
        Matrix.Zero();
        places ??= new ElementPlaces(mesh.Batches, rows, columns, Matrix);
    }

    /// <summary>A buffer for one cell's matrix, row after row, with the components of a node together.</summary>
    public Span<double> Element(CellBatch batch)
    {
        int rowCount = batch.NodesPerCell(rows.Fields[0]), columnCount = batch.NodesPerCell(columns.Fields[0]);
        if (rowNodes.Length != rowCount || columnNodes.Length != columnCount)
        {
            (rowNodes, columnNodes, element) =
                (new long[rowCount], new long[columnCount], new double[rowCount * rows.Width * columnCount * columns.Width]);
        }
        return element;
    }

    /// <summary>Adds the <see cref="Element"/> as that of the cell in this lane.</summary>
    public void AddElement(CellBatch batch, int lane)
    {
        Constrain(batch, lane, element, 1);
        HandOver(batch, lane);
    }

    /// <summary>Adds the matrices of all cells of a batch, given as <see cref="CellMatrices.Tiles"/>, which it changes.</summary>
    public unsafe void AddElements(CellBatch batch, Span<double> tiles)
    {
        for (int lane = 0; lane < batch.Cells.Length; lane++)
        {
            Constrain(batch, lane, tiles[lane..], Lanes.Tile);
            if (places is not null)
            {
                using Mat.Access own = Matrix.WriteOwn();
                if (places.TryAdd(batch, lane, tiles, own.Values))
                    continue;
            }
            Span<double> ofCell = Element(batch);
            for (int entry = 0; entry < ofCell.Length; entry++)
                ofCell[entry] = tiles[entry * Lanes.Tile + lane];
            HandOver(batch, lane);
        }
    }

    /// <summary>Collective.</summary>
    public void End()
    {
        Span<double> fixedPart = stackalloc double[rows.Width * rows.Width];
        for (int node = 0; node < rows.Nodes.Owned && rows == columns; node++)
        {
            if (rows.FreeProjector(node) is not { } projector)
                continue;
            for (int entry = 0; entry < fixedPart.Length; entry++)
                fixedPart[entry] = (entry % (rows.Width + 1) == 0 ? 1 : 0) - projector[entry];
            Matrix.Add([rows.Nodes.Distributed[node]], [rows.Nodes.Distributed[node]], fixedPart);
        }
        Matrix.Assemble();
        Matrix.MultiplyByBlocks();
        assembled = true;
    }

    public void Dispose() => Matrix.Dispose();

    /// <summary>Projects so many vectors, which begin a step apart, and whose components lie a stride apart.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Project(double[] projector, int width, Span<double> entries, int stride, int step, int count)
    {
        Span<double> f = stackalloc double[9];
        for (int entry = 0; entry < projector.Length; entry++)
            f[entry / width * 3 + entry % width] = projector[entry];
        for (int first = 0; first < count * step; first += step)
        {
            double x = entries[first], y = width > 1 ? entries[first + stride] : 0;
            double z = width > 2 ? entries[first + 2 * stride] : 0;
            entries[first] = f[0] * x + f[1] * y + f[2] * z;
            if (width > 1)
                entries[first + stride] = f[3] * x + f[4] * y + f[5] * z;
            if (width > 2)
                entries[first + 2 * stride] = f[6] * x + f[7] * y + f[8] * z;
        }
    }

    /// <summary>Turns a cell's matrix K, whose entries lie a stride apart, into F K F.</summary>
    private void Constrain(CellBatch batch, int lane, Span<double> entries, int stride)
    {
        int testNodes = batch.NodesPerCell(rows.Fields[0]), trialNodes = batch.NodesPerCell(columns.Fields[0]);
        int length = trialNodes * columns.Width, down = length * stride;
        for (int i = 0; i < testNodes; i++)
        {
            if (rows.FreeProjector(batch.TrialNode(rows.Fields[0], i, lane)) is { } projector)
                Project(projector, rows.Width, entries[(i * rows.Width * down)..], down, stride, length);
        }
        for (int j = 0; j < trialNodes; j++)
        {
            if (columns.FreeProjector(batch.TrialNode(columns.Fields[0], j, lane)) is { } projector)
                Project(projector, columns.Width, entries[(j * columns.Width * stride)..], stride, down, testNodes * rows.Width);
        }
    }

    private void HandOver(CellBatch batch, int lane)
    {
        for (int i = 0; i < rowNodes.Length; i++)
            rowNodes[i] = rows.Nodes.Distributed[batch.TrialNode(rows.Fields[0], i, lane)];
        for (int j = 0; j < columnNodes.Length; j++)
            columnNodes[j] = columns.Nodes.Distributed[batch.TrialNode(columns.Fields[0], j, lane)];
        Matrix.Add(rowNodes, columnNodes, element);
    }
}
