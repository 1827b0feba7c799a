using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// H¹-orthonormal functions of one field, spread over the ranks. Whatever has been absorbed is from then on a short
/// vector of coefficients, the same on every rank. Each phase of a staged case has its own constraints and product,
/// and so functions of its own: the set spans the direct sum of their spaces. Every method is collective.
/// </summary>
internal sealed class OrthonormalSet(FunctionSpaces spaces, int field)
{
    private readonly double[] rest = new double[spaces.Mesh.Part.OwnedSize(field)];
    private readonly double[] product = new double[spaces.Mesh.Part.OwnedSize(field)];
    private readonly List<int> phases = [];
    private Matrix room = new(0, spaces.Mesh.Part.OwnedSize(field));

    public int Count { get; private set; }

    /// <summary>That of whatever is absorbed next.</summary>
    public int Phase { get; set; }

    /// <summary>That of each function.</summary>
    public IReadOnlyList<int> Phases => phases;

    private H1Product Product => spaces.Product(Phase);

    /// <summary>Rows of owned nodal values.</summary>
    public Matrix Functions => room.Slice(0, Count);

    /// <summary>
    /// Whether new functions are made exactly zero where the field is prescribed, against the drift of rounding.
    /// </summary>
    public bool AddsOnlyFreeFunctions { get; set; }

    /// <summary>
    /// Gives the function's coefficients, after adding what it has that is new if that is more than this share of its norm.
    /// </summary>
    public double[] Absorb(ReadOnlySpan<double> function, double share) => Absorb(function, share, 0, null);

    /// <summary>
    /// Likewise for functions of unit norm, with a row of coefficients for each. This is block Gram–Schmidt, which reads the set
    /// far less often. What it adds is absorbed again, since cancellation within a block magnifies the first pass's rounding.
    /// </summary>
    public Matrix AbsorbAll(Matrix functions, double fraction)
    {
        int known = Count;
        Matrix first = AbsorbBlock(functions, fraction), added = room.Slice(known, Count - known).Copy();
        Truncate(known);
        Matrix coefficients = first.CopyOfColumns(known, added.Rows).Times(AbsorbBlock(added, fraction));
        for (int row = 0; row < coefficients.Rows; row++)
            Dense.AddScaled(1, first[row][..known], coefficients[row][..known]);
        return coefficients;
    }

    /// <summary>The coefficients of some functions in the set, and what is left of them. Nothing is added.</summary>
    public (Matrix Coefficients, Matrix Rests) Split(Matrix functions)
    {
        Matrix rests = functions.Copy(), coefficients = Products(functions, Functions, Phase);
        for (int row = 0; row < coefficients.Rows; row++)
            KeepOwnPhase(coefficients[row], first: 0);
        Dense.AddProduct(-1, coefficients, Functions, rests);
        for (int row = 0; row < rests.Rows; row++)
            KeepFree(rests[row]);
        return (coefficients, rests);
    }

    /// <summary>The product in one phase of each of some functions with each of some others.</summary>
    public Matrix Products(Matrix functions, Matrix others, int phase)
    {
        var applied = new Matrix(functions.Rows, rest.Length);
        for (int row = 0; row < functions.Rows; row++)
            spaces.Product(phase).Apply(field, functions[row], applied[row]);
        Matrix products = applied.Dots(others);
        spaces.Mesh.Ranks.Sum(products.Values);
        return products;
    }

    private Matrix AbsorbBlock(Matrix functions, double fraction)
    {
        int known = Count;
        var (inKnown, rests) = Split(functions);
        double[][] inNew = [.. Enumerable.Range(0, rests.Rows).Select(row => Absorb(rests[row], fraction, known, 1))];
        return Matrix.SideBySide(inKnown, Matrix.FromRows(Count - known, inNew));
    }

    private void Truncate(int count)
    {
        Count = count;
        phases.RemoveRange(count, phases.Count - count);
    }

    /// <summary>On the functions from this one on. The share is of the given norm, or else of the function's own.</summary>
    private double[] Absorb(ReadOnlySpan<double> function, double share, int first, double? norm)
    {
        function[..rest.Length].CopyTo(rest);
        double[] coefficients = new double[Count - first];
        double left = Product.SquaredNorm(field, rest, product), least = share * share * (norm * norm ?? left);
        for (int pass = 0; pass < 3 && Count > first && left > least; pass++)
        {
            double before = left;
            Dense.AddScaled(1, ProjectOut(first), coefficients);
            left = Product.SquaredNorm(field, rest, product);

            // A pass that cancels little leaves the rest orthogonal to rounding.
            if (left > 0.25 * before)
                break;
        }
        if (!(left > least))
            return coefficients;
        if (Count == room.Rows)
            room = Matrix.Stack(rest.Length, room, new Matrix(8 + Count / 4, rest.Length));
        phases.Add(Phase);
        room[Count].Clear();
        Dense.AddScaled(1 / Math.Sqrt(left), rest, room[Count++]);
        return [.. coefficients, Math.Sqrt(left)];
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

    /// <summary>
    /// The products in one phase of the functions with these rows of coefficients, which must be of that phase, with each of
    /// the set's functions, of whatever phase.
    /// </summary>
    public Matrix ProductsAcross(Matrix coefficients, int phase)
    {
        Matrix known = room.Slice(0, coefficients.Columns);
        return Products(coefficients.Times(known), known, phase);
    }

    /// <summary>Expects the product with the rest to be current.</summary>
    private double[] ProjectOut(int first)
    {
        Matrix functions = room.Slice(first, Count - first);
        double[] overlaps = new double[functions.Rows];
        Dense.AddRowDots(functions.Values, product, overlaps);
        spaces.Mesh.Ranks.Sum(overlaps);
        KeepOwnPhase(overlaps, first);
        Dense.AddProduct(-1, new Matrix(1, functions.Rows, overlaps), functions, new Matrix(1, rest.Length, rest));
        KeepFree(rest);
        return overlaps;
    }

    private void KeepOwnPhase(Span<double> overlaps, int first)
    {
        for (int index = 0; index < overlaps.Length; index++)
            overlaps[index] = phases[first + index] == Phase ? overlaps[index] : 0;
    }

    private void KeepFree(Span<double> function)
    {
        if (AddsOnlyFreeFunctions)
            spaces.Mesh.Part.Constraints(Field.SpaceOf(field), Phase).KeepFree(function);
    }
}
