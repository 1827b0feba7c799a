using RomPetsc.Assembly;
using RomPetsc.Interop;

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
    private bool assembled;

    public Mat Matrix { get; } = Mat.CreateSparse(
        mesh.Ranks, rows.OwnedSize, columns.OwnedSize, rows.Width, columns.Width, sparsity.Near, sparsity.Far,
        blockStorage: false);

    public NodalUnknowns Rows => rows;

    public NodalUnknowns Columns => columns;

    public void Begin()
    {
        if (assembled)
            Matrix.Zero();
    }

    /// <summary>Room for one cell's matrix, row after row, with the components of a node together.</summary>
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
        int length = columnNodes.Length * columns.Width, height = rowNodes.Length * rows.Width;
        for (int i = 0; i < rowNodes.Length; i++)
        {
            int node = batch.TrialNode(rows.Fields[0], i, lane);
            rowNodes[i] = rows.Nodes.Distributed[node];
            for (int column = 0; column < length && rows.FreeProjector(node) is { } projector; column++)
                Project(projector, rows.Width, i * rows.Width * length + column, length);
        }
        for (int j = 0; j < columnNodes.Length; j++)
        {
            int node = batch.TrialNode(columns.Fields[0], j, lane);
            columnNodes[j] = columns.Nodes.Distributed[node];
            for (int row = 0; row < height && columns.FreeProjector(node) is { } projector; row++)
                Project(projector, columns.Width, row * length + j * columns.Width, 1);
        }
        Matrix.Add(rowNodes, columnNodes, element);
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
        assembled = true;
    }

    public void Dispose() => Matrix.Dispose();

    private void Project(double[] projector, int width, int first, int stride)
    {
        Span<double> projected = [0, 0, 0];
        for (int a = 0; a < width; a++)
        {
            for (int b = 0; b < width; b++)
                projected[a] += projector[a * width + b] * element[first + b * stride];
        }
        for (int a = 0; a < width; a++)
            element[first + a * stride] = projected[a];
    }
}
