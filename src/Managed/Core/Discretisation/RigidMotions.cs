using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>Finds the rigid-body motions that the Dirichlet constraints leave free, in each connected part of the mesh.</summary>
internal static class RigidMotions
{
    /// <summary>A motion is three components of translation, then three of rotation.</summary>
    private const int Size = 6;
    private const int MostReported = 5;

    /// <summary>A unit motion is free if its mean square along the constrained directions is less than this.</summary>
    private const double FreeBelow = 1e-13;

    /// <summary>Collective. Reports those of the first phase that has any.</summary>
    public static void Check(Domain domain, Findings findings)
    {
        CellTable cells = domain.Binding.Cells;
        int parts = ConnectedParts.All(cells, ConnectedParts.Of(cells, _ => true)).Length;
        if (parts > 1)
        {
            findings.Warn(
                new(cells.Mesh.Path),
                $"The mesh has {parts} parts that share no node, so no force, water or heat passes between them.",
                "If they should be joined, use Coherence or BooleanFragments in Gmsh.");
        }
        for (int phase = 0, known = findings.Errors.Count; phase < domain.Binding.Case.Phases.Count; phase++)
        {
            if (findings.Errors.Count == known)
                Check(domain, phase, findings);
        }
    }

    private static void Check(Domain domain, int phase, Findings findings)
    {
        var (definition, cells, space) = (domain.Binding.Case, domain.Binding.Cells, domain.Space(Field.Displacement));
        int[] materialOf = domain.Binding.Occupancy.In(phase);
        // Outside a staged case, a cell without a material is an error of its own.
        long[] partOf = ConnectedParts.Of(cells, cell => materialOf[cell] >= 0 || !definition.IsStaged);
        long[] firstCells = ConnectedParts.All(cells, partOf);
        ILookup<long, Resistance> resistances =
            Resistances(cells, space, partOf, domain.DirichletConstraints[phase][Field.Displacement]);
        int[] possible = domain.Geometry switch
        {
            Geometry.Axisymmetric => [1],
            Geometry.PlaneStrain => [0, 1, 5],
            _ => [0, 1, 2, 3, 4, 5],
        };

        var loose = firstCells
            .Select(id => (Id: id, Motions: FreeMotions([.. resistances[id]], possible)))
            .Where(part => part.Motions.Count > 0);
        foreach (var (id, motions) in loose.Take(MostReported))
        {
            var (tag, centre, material) = cells.AtOwner(id, cell => (cells.Tag(cell), cells.Centre(cell), materialOf[cell]));
            string body = firstCells.Length == 1 ? "the body" : $"the part with cell {tag}, near {centre},";
            string floats = phase == 0 ? ""
                : $" It is left floating{definition.When(phase)}, in '{definition.Materials[material].Group}'.";
            findings.Error(
                new(definition.Source.Path),
                $"Nothing keeps {body} from {string.Join(" or ", motions)}.{floats}",
                "Hold it with normal_displacement, or displacement_x, _y or _z, on some boundary.");
        }
    }

    /// <summary>By part, from all ranks. Rotations are about a corner of the box around the part's constraints.</summary>
    private static ILookup<long, Resistance> Resistances(
        CellTable cells, Numbering space, long[] partOfCell, DirichletConstraints constraints)
    {
        Dictionary<int, long> partOfNode = [];
        foreach (int cell in Enumerable.Range(0, cells.Count).Where(cell => partOfCell[cell] != ConnectedParts.None))
        {
            foreach (int node in space.NodesOf(cell))
            {
                if (constraints.ByNode.ContainsKey(node) && !constraints.Outside[node] && space.IsFirstMetHere(node))
                    partOfNode[node] = partOfCell[cell];
            }
        }
        ILookup<long, int> nodes = partOfNode.ToLookup(each => each.Value, each => each.Key);
        ILookup<long, Box> boxes = cells.Ranks.AllGather(nodes.Select(
            part => (part.Key, Box: part.Aggregate(Box.Empty, (box, node) => box.With(space.Positions[node])))))
            .ToLookup(each => each.Key, each => each.Box);
        return cells.Ranks.AllGather(nodes.Select(part =>
        {
            Box box = boxes[part.Key].Aggregate((one, other) => one.With(other));
            var resistance = default(Resistance);
            foreach (int node in part)
            {
                Point3 arm = (box.Size > 0 ? 1 / box.Size : 0) * (space.Positions[node] - box.Low);
                foreach (DirichletConstraint constraint in constraints.ByNode[node])
                    resistance.Add(constraint.Direction, arm.Cross(constraint.Direction));
            }
            return (part.Key, resistance);
        })).ToLookup(each => each.Key, each => each.resistance);
    }

    /// <summary>Gram-Schmidt on each motion's values in the constrained directions. One with no remainder is free.</summary>
    private static List<string> FreeMotions(Resistance[] shares, int[] possible)
    {
        long constraints = shares.Sum(share => share.Rows);
        var resisted = new List<(double[] Motion, double[] Effect)>();
        var free = new List<string>();
        foreach (int component in possible)
        {
            var motion = new double[Size];
            motion[component] = 1;
            double[] effect =
                [.. shares.SelectMany(share => Enumerable.Range(0, Size).Select(row => share.Factor[row * Size + component]))];
            foreach (var earlier in resisted)
            {
                double share = -TensorPrimitives.Dot(effect, earlier.Effect) / TensorPrimitives.SumOfSquares(earlier.Effect);
                TensorPrimitives.MultiplyAdd(earlier.Effect, share, effect, effect);
                TensorPrimitives.MultiplyAdd(earlier.Motion, share, motion, motion);
            }
            if (TensorPrimitives.SumOfSquares(effect) > FreeBelow * constraints * TensorPrimitives.SumOfSquares(motion))
                resisted.Add((motion, effect));
            else
                free.Add(component < 3 ? $"moving along {Name(motion)}" : $"turning about {Name(motion.AsSpan(3))}");
        }
        return free;
    }

    private static string Name(ReadOnlySpan<double> direction)
    {
        var unit = new Point3(direction[0], direction[1], direction[2]).Normalised();
        // Adding zero turns -0 into 0.
        var rounded = new Point3(Math.Round(unit.X, 3) + 0.0, Math.Round(unit.Y, 3) + 0.0, Math.Round(unit.Z, 3) + 0.0);
        return rounded switch { (_, 0, 0) => "x", (0, _, 0) => "y", (0, 0, _) => "z", _ => rounded.ToString() };
    }

    [InlineArray(Size * Size)]
    private struct Square
    {
        private double first;
    }

    /// <summary>
    /// The R of the QR factorisation of a matrix with a row for each constraint, holding how far each motion moves along it. Its
    /// columns have the same products as that matrix's, and unlike those products keep all their digits.
    /// </summary>
    private struct Resistance
    {
        public Square Factor;
        public long Rows;

        /// <summary>By Givens rotations.</summary>
        public void Add(Point3 direction, Point3 moment)
        {
            Span<double> row = [direction.X, direction.Y, direction.Z, moment.X, moment.Y, moment.Z];
            Rows++;
            for (int pivot = 0; pivot < Size; pivot++)
            {
                Span<double> kept = Factor[(pivot * Size)..];
                if (row[pivot] == 0)
                    continue;
                double length = double.Hypot(kept[pivot], row[pivot]), cosine = kept[pivot] / length, sine = row[pivot] / length;
                for (int column = pivot; column < Size; column++)
                {
                    (kept[column], row[column]) =
                        (cosine * kept[column] + sine * row[column], cosine * row[column] - sine * kept[column]);
                }
            }
        }
    }
}
