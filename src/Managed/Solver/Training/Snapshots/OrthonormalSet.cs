using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// H¹-orthonormal functions of one field, spread over the ranks. Whatever has been absorbed is from then on a short
/// vector of coefficients, the same on every rank. Every method is collective.
/// </summary>
internal sealed class OrthonormalSet(FunctionSpaces spaces, int field)
{
    private readonly double[] rest = new double[spaces.Mesh.Part.OwnedSize(field)];
    private readonly double[] product = new double[spaces.Mesh.Part.OwnedSize(field)];
    private Matrix room = new(0, spaces.Mesh.Part.OwnedSize(field));

    public int Count { get; private set; }

    /// <summary>Rows of owned nodal values.</summary>
    public Matrix Functions => room.Slice(0, Count);

    /// <summary>
    /// Whether new functions are made exactly zero where the field is prescribed, against the drift of rounding.
    /// </summary>
    public bool AddsOnlyFreeFunctions { get; set; }

    /// <summary>
    /// Gives the function's coefficients, after adding what it has that is new if that is more than this share of its norm.
    /// </summary>
    public double[] Absorb(ReadOnlySpan<double> function, double share)
    {
        function[..rest.Length].CopyTo(rest);
        double[] coefficients = new double[Count];
        double whole = spaces.Product.SquaredNorm(field, rest, product), left = whole;
        for (int pass = 0; pass < 3 && Count > 0; pass++)
        {
            double before = left;
            Dense.AddScaled(1, ProjectOut(), coefficients);
            left = spaces.Product.SquaredNorm(field, rest, product);

            // A pass that cancels little leaves the rest orthogonal to rounding.
            if (left <= share * share * whole || left > 0.25 * before)
                break;
        }
        if (!(left > share * share * whole))
            return coefficients;
        if (Count == room.Rows)
            room = Matrix.Stack(rest.Length, room, new Matrix(8 + Count / 4, rest.Length));
        room[Count].Clear();
        Dense.AddScaled(1 / Math.Sqrt(left), rest, room[Count++]);
        return [.. coefficients, Math.Sqrt(left)];
    }

    /// <summary>Replaces the functions from this one on with orthonormal combinations of them, one in each row.</summary>
    public void Recombine(int first, Matrix combinations)
    {
        Matrix combined = combinations.Times(room.Slice(first, Count - first));
        combined.Values.CopyTo(room.Slice(first, combined.Rows).Values);
        Count = first + combined.Rows;
    }

    /// <summary>The functions with these rows of coefficients, as nodal values with ghosts. Short rows end in zeros.</summary>
    public Matrix Expand(Matrix coefficients)
    {
        Matrix owned = coefficients.Times(room.Slice(0, coefficients.Columns));
        Matrix local = Matrix.Stack(spaces.Mesh.Part.LocalSize(field), owned);
        for (int row = 0; row < local.Rows; row++)
            spaces.Mesh.Halo(field).Share(local[row]);
        return local;
    }

    /// <summary>Expects the product with the rest to be current.</summary>
    private double[] ProjectOut()
    {
        double[] overlaps = new double[Count];
        Dense.AddRowDots(room.Values, product, overlaps);
        spaces.Mesh.Ranks.Sum(overlaps);
        Dense.AddProduct(-1, new Matrix(1, Count, overlaps), Functions, new Matrix(1, rest.Length, rest));
        if (AddsOnlyFreeFunctions)
            spaces.Mesh.Part.Constraints(Field.SpaceOf(field)).KeepFree(rest);
        return overlaps;
    }
}
