using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// (a, b) = ∫ a·b/L² + ∇a:∇b for each field, where L is the size of the mesh. Vectors are a field's owned nodal
/// values. The integral is over the materials that are there in one phase. Every method is collective.
/// </summary>
internal sealed class H1Product : IDisposable
{
    // The other cells count this much, which keeps the product definite.
    private const double WeightOfAbsent = 1e-4;

    private readonly DistributedMesh mesh;
    private readonly (Mat Matrix, Vec In, Vec Out) vectors, scalars;

    public H1Product(DistributedMesh mesh, int phase)
    {
        this.mesh = mesh;
        using (NodalMatrix ofComponent = Assemble(mesh, NodalUnknowns.FreeScalar(mesh.Part, Field.Displacement), phase))
            vectors = WithVectors(ofComponent.Matrix.ExpandComponents(mesh.Part.Dimension), Field.Displacement);
        scalars = WithVectors(Assemble(mesh, NodalUnknowns.FreeScalar(mesh.Part, Field.Pressure), phase).Matrix, Field.Pressure);
    }

    /// <summary>The product's matrix for these unknowns.</summary>
    public static NodalMatrix Assemble(DistributedMesh mesh, NodalUnknowns unknowns, int phase)
    {
        int field = unknowns.Fields[0], width = unknowns.Width;
        var matrix = new NodalMatrix(mesh, unknowns, unknowns, Sparsity.Of(mesh, field, field));
        foreach (CellBatch batch in mesh.Cells)
        {
            int nodes = batch.NodesPerCell(field);
            Matrix integrals = Integrals(mesh, batch, field);
            if (!mesh.Case.Terms[batch.Term].Period.Overlaps(mesh.Case.Phases[phase]))
                Dense.Scale(WeightOfAbsent, integrals.Values);
            for (int lane = 0; lane < batch.Cells.Length; lane++)
            {
                Span<double> element = matrix.Element(batch);
                element.Clear();
                for (int row = 0; row < nodes * width; row++)
                {
                    for (int j = 0; j < nodes; j++)
                        element[(row * nodes + j) * width + row % width] = integrals[row / width * nodes + j, lane];
                }
                matrix.AddElement(batch, lane);
            }
        }
        matrix.End();
        return matrix;
    }

    /// <summary>The vector whose plain dot product with another is the H¹ product.</summary>
    public void Apply(int field, ReadOnlySpan<double> owned, Span<double> result)
    {
        var (matrix, from, to) = Field.Evolves(field) ? scalars : vectors;
        using (Vec.Access access = from.Write())
            owned.CopyTo(access.Values);
        matrix.Multiply(from, to);
        using (Vec.Access access = to.Read())
            access.Values.CopyTo(result);
    }

    /// <summary>The scratch is as long as the vector.</summary>
    public double SquaredNorm(int field, ReadOnlySpan<double> owned, Span<double> scratch)
    {
        Apply(field, owned, scratch);
        return Math.Max(0, mesh.Ranks.Sum(Dense.Dot(owned, scratch[..owned.Length])));
    }

    public void Dispose()
    {
        IDisposable[] all = [vectors.Matrix, vectors.In, vectors.Out, scalars.Matrix, scalars.In, scalars.Out];
        foreach (IDisposable owned in all)
            owned.Dispose();
    }

    /// <summary>Row i·nodes + j holds the product of two shape functions, lane by lane.</summary>
    private static Matrix Integrals(DistributedMesh mesh, CellBatch batch, int field)
    {
        int nodes = batch.NodesPerCell(field);
        var integrals = new Matrix(nodes * nodes, Lanes.Tile);
        Matrix shapes = new(nodes, (1 + mesh.Part.Dimension) * batch.Points);
        double[] weighted = new double[shapes.Columns];
        var ofKind = new Matrix(nodes, batch.Points);
        for (int kind = 0; kind <= mesh.Part.Dimension; kind++)
        {
            batch.Shapes(field, kind, ofKind.Values);
            for (int node = 0; node < nodes; node++)
                ofKind[node].CopyTo(shapes[node][(kind * batch.Points)..]);
        }
        for (int i = 0; i < nodes; i++)
        {
            for (int entry = 0; entry < weighted.Length; entry++)
                weighted[entry] = shapes[i, entry] * batch.Weights[entry % batch.Points];
            Dense.Scale(1 / (mesh.Part.Size * mesh.Part.Size), weighted.AsSpan(0, batch.Points));
            Tiles.AddDotsByLane(shapes, weighted, integrals.Slice(i * nodes, nodes));
        }
        return integrals;
    }

    private (Mat, Vec, Vec) WithVectors(Mat matrix, int field)
    {
        var vector = Vec.Create(mesh.Ranks, mesh.Part.OwnedSize(field), mesh.Part.Components(field));
        return (matrix, vector, vector.Duplicate());
    }
}
