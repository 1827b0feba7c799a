using RomPetsc.Cases;
using System.Numerics.Tensors;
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

    /// <summary>Reports those of the first phase that has any.</summary>
    public static void Check(Domain domain, Findings findings)
    {
        var (cells, space) = (domain.Binding.Cells, domain.Space(Field.Displacement));
        int parts = ConnectedParts(Enumerable.Range(0, cells.Count), space).Distinct().Count();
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
        int[] there = [.. Enumerable.Range(0, cells.Count).Where(cell => materialOf[cell] >= 0 || !definition.IsStaged)];
        int[] partOf = ConnectedParts(there, space);
        int[] firstCells = [.. there.DistinctBy(cell => partOf[space.NodesOf(cell)[0]])];
        DirichletConstraints constraints = domain.DirichletConstraints[phase][Field.Displacement];
        var atNode = constraints.ByNode.Where(node => !constraints.Outside[node.Key])
            .SelectMany(node => node.Value, (node, constraint) => (Node: node.Key, constraint.Direction))
            .ToLookup(each => partOf[each.Node], each => (space.Positions[each.Node], each.Direction));
        int[] possible = domain.Geometry switch
        {
            Geometry.Axisymmetric => [1],
            Geometry.PlaneStrain => [0, 1, 5],
            _ => [0, 1, 2, 3, 4, 5],
        };

        var loose = firstCells
            .Select(cell => (Cell: cell, Motions: FreeMotions([.. atNode[partOf[space.NodesOf(cell)[0]]]], possible)))
            .Where(part => part.Motions.Count > 0);
        foreach (var (cell, motions) in loose.Take(MostReported))
        {
            string body = firstCells.Length == 1 ? "the body"
                : $"the part with cell {cells.Tag(cell)}, near {cells.Centre(cell)},";
            string floats = phase == 0 ? ""
                : $" It is left floating{definition.When(phase)}, in '{definition.Materials[materialOf[cell]].Group}'.";
            findings.Error(
                new(definition.Source.Path),
                $"Nothing keeps {body} from {string.Join(" or ", motions)}.{floats}",
                "Hold it with normal_displacement, or displacement_x, _y or _z, on some boundary.");
        }
    }

    /// <summary>For each node, the lowest node of its part.</summary>
    private static int[] ConnectedParts(IEnumerable<int> cells, Numbering space)
    {
        int[] parent = [.. Enumerable.Range(0, space.Count)];
        int Root(int node)
        {
            while (parent[node] != node)
                node = parent[node] = parent[parent[node]];
            return node;
        }

        foreach (int cell in cells)
        {
            var nodes = space.NodesOf(cell);
            foreach (int node in nodes[1..])
            {
                int one = Root(nodes[0]), other = Root(node);
                parent[Math.Max(one, other)] = Math.Min(one, other);
            }
        }
        return [.. Enumerable.Range(0, space.Count).Select(Root)];
    }

    /// <summary>Gram-Schmidt on each motion's values in the constrained directions. One with no remainder is free.</summary>
    private static List<string> FreeMotions((Point3 Position, Point3 Direction)[] atNode, int[] possible)
    {
        var box = atNode.Aggregate(Box.Empty, (bounds, constraint) => bounds.With(constraint.Position));
        var resisted = new List<(double[] Motion, double[] Effect)>();
        var free = new List<string>();
        foreach (int component in possible)
        {
            var motion = new double[Size];
            motion[component] = 1;
            double[] effect = Array.ConvertAll(atNode, constraint => component < 3 ? constraint.Direction[component]
                : box.Size > 0 ? (constraint.Position - box.Low).Cross(constraint.Direction)[component - 3] / box.Size : 0);
            foreach (var earlier in resisted)
            {
                double share = -TensorPrimitives.Dot(effect, earlier.Effect) / TensorPrimitives.SumOfSquares(earlier.Effect);
                TensorPrimitives.MultiplyAdd(earlier.Effect, share, effect, effect);
                TensorPrimitives.MultiplyAdd(earlier.Motion, share, motion, motion);
            }
            if (TensorPrimitives.SumOfSquares(effect) > FreeBelow * atNode.Length * TensorPrimitives.SumOfSquares(motion))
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
}
