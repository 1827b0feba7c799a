using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>
/// Finds the parameters at which <c>[mesh.move]</c> folds or flattens cells, or takes them across the axis. All is collective.
/// </summary>
internal sealed class MoveChecks
{
    /// <summary>A cell has degenerated if its <see cref="Quality"/> is below this.</summary>
    private const double LeastQuality = 1e-4;

    /// <summary>The same against the file, whose mesh may be a unit cube that the move stretches into shape.</summary>
    private const double LeastAgainstFile = 1e-10;

    /// <summary>The ranges are scanned at up to so many points for each parameter, and at fewer on a large mesh.</summary>
    private const int MostInside = 64, LeastInside = 4, CellsInScan = 2_000_000;

    private const int CellsFollowed = 16;

    private const string Narrow = "Narrow the ranges, or spread the change over more of the mesh.";

    private static readonly (string Does, string Fix)[] Faults =
    [
        ("gives no finite place to nodes of these cells",
            "Look for a division by zero, or a root or logarithm of a negative number."),
        ("takes these cells across the axis", "In axisymmetry x is the radius, and must not be negative."),
        ("folds these cells", Narrow),
        ("flattens these cells", Narrow),
    ];

    private readonly CaseDefinition definition;
    private readonly MeshMove move;
    private readonly CellTable cells;
    private readonly Point3[] nodes;
    private readonly CellMap map, referenceMap;
    private readonly double least;

    /// <param name="definition">A case with a move.</param>
    /// <param name="reference">The cells that the moved ones are compared with: the file's, or some that are sound.</param>
    public MoveChecks(CaseDefinition definition, CellTable reference)
    {
        (this.definition, move, cells) = (definition, definition.Mesh.Move!, reference);
        nodes = new Point3[cells.Mesh.Nodes.Length];
        (map, referenceMap) = (new CellMap(nodes), cells.NewMap());
        least = cells.InFile == cells ? LeastAgainstFile : LeastQuality;
    }

    /// <exception cref="InputException">The mesh cannot be used at these values.</exception>
    public void RequireSound(double[] parameters) => Require(parameters, "");

    /// <summary>Scans the ranges, and then follows the worst cells downhill, since a fold may lie between the points.</summary>
    /// <exception cref="InputException">Names values at which the mesh cannot be used.</exception>
    public void RequireSoundInRanges()
    {
        const string Within = ", which the ranges allow";
        int inside = (int)Math.Clamp(CellsInScan / cells.Total, LeastInside, MostInside);
        var worst = new (double Quality, double[] At)[cells.Count];
        foreach (double[] trial in move.Trials(definition.Parameters, inside).Skip(1))
        {
            foreach (var (cell, quality) in Require(trial, Within).Index())
                worst[cell] = worst[cell].At is null || quality < worst[cell].Quality ? (quality, trial) : worst[cell];
        }
        var followed = cells.Ranks.AllGather(cells.Own.Where(cell => worst[cell].At is not null)
            .Select(cell => (worst[cell].Quality, Id: cells.Id(cell))).Order().Take(CellsFollowed));
        foreach (int cell in followed.Order().Take(CellsFollowed).Select(each => cells.Find(each.Id)))
        {
            double[]? found = cell >= 0 && cells.IsOwn(cell) ? Descend(cell, worst[cell].At, 1.0 / inside) : null;
            if (cells.Ranks.AllGather(found ?? []) is [_, ..] folded)
                Require(folded, Within);
        }
    }

    /// <summary>Gives each cell's quality.</summary>
    private double[] Require(double[] parameters, string where)
    {
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = move.Apply(parameters, cells.InFile.Position(node));
        double[] qualities = [.. Enumerable.Range(0, cells.Count).Select(Quality)];
        if (!cells.Ranks.Any(!Array.TrueForAll(qualities, quality => quality >= least)))
            return qualities;

        string at = move.Parameters.Length == 0 ? "" : $" at {move.Spell(definition.Parameters, parameters)}{where}";
        var failed = cells.Ranks.AllGather(
            from cell in cells.Own
            where !(qualities[cell] >= least)
            let fault = double.IsNaN(qualities[cell]) ? 0 : CrossesAxis(cell) ? 1 : qualities[cell] < -least ? 2 : 3
            select (Id: cells.Id(cell), Fault: fault, Tag: cells.Tag(cell), Centre: cells.InFile.Centre(cell)));
        var byFault = failed.OrderBy(each => each.Id).GroupBy(each => Faults[each.Fault]);
        throw new InputException([.. byFault.Select(kind => new Diagnostic(
            move.Origin,
            $"[mesh.move] {kind.Key.Does}{at}: {MeshChecks.List([.. kind.Select(each => each.Tag).Distinct()])}. "
                + $"One lies at {kind.First().Centre} in the mesh file.",
            kind.Key.Fix))]);
    }

    /// <summary>A compass search on one cell's quality. Null if that stays acceptable.</summary>
    private double[]? Descend(int cell, double[] start, double step)
    {
        double At(double[] parameters)
        {
            foreach (int node in cells.Nodes(cell))
                nodes[node] = move.Apply(parameters, cells.InFile.Position(node));
            return Quality(cell) is var quality && double.IsNaN(quality) ? -1 : quality;
        }

        var (best, lowest) = (start, At(start));
        for (int iteration = 0; iteration < 200 && step > 1e-7 && lowest >= least; iteration++)
        {
            var (next, quality) = (from index in move.Parameters
                                   from change in new[] { -step, step }
                                   let range = definition.Parameters[index]
                                   let value = range.At(range.FractionOf(best[index]) + change)
                                   let trial = (double[])[.. best[..index], value, .. best[(index + 1)..]]
                                   select (trial, At(trial))).MinBy(each => each.Item2);
            (best, lowest, step) = quality < lowest ? (next, quality, step) : (best, lowest, step / 2);
        }
        return lowest < least ? best : null;
    }

    /// <summary>
    /// The least ratio of the cell's Jacobian to that of the reference, both scaled by their diameters; or the ratio of those
    /// diameters if that is less. It is 1 for a cell that stays as it is, and negative for one that folds.
    /// </summary>
    private double Quality(int cell)
    {
        bool moves = false;
        foreach (int node in cells.Nodes(cell))
        {
            if (!double.IsFinite(nodes[node].Length))
                return double.NaN;
            moves |= nodes[node] != cells.Mesh.Nodes[node];
        }
        if (!moves)
            return 1;
        if (CrossesAxis(cell))
            return -1;
        map.Load(cells.Set(cell).Shape, cells.Nodes(cell));
        referenceMap.Load(cells.Set(cell).Shape, cells.Nodes(cell));
        double size = map.Diameter / referenceMap.Diameter;
        QuadratureRule rule = QuadratureRule.Of(map.Cell.Shape, 2 * cells.Order);
        double ratio = LeastRatio(rule, map.IsAffine ? 1 : rule.Count, 0);

        // A corner of 180° has no Jacobian to compare with.
        if (!map.IsAffine)
        {
            ReferencePoints corners = LagrangeElement.Of(map.Cell.Shape, 1).Nodes;
            ratio =
                Math.Min(ratio, LeastRatio(corners, corners.Count, 0.01 * Math.Abs(referenceMap.Jacobian(rule, 0).Determinant)));
        }
        return size == 0 ? 0 : Math.Min(size, ratio / Math.Pow(size, cells.Dimension));

        double LeastRatio(ReferencePoints points, int count, double smallest)
        {
            double lowest = double.PositiveInfinity, sign = cells.IsMirrored(cell) ? -1 : 1;
            for (int point = 0; point < count; point++)
            {
                if (referenceMap.Jacobian(points, point).Determinant is var before && sign * before > smallest)
                    lowest = Math.Min(lowest, map.Jacobian(points, point).Determinant / before);
            }
            return lowest;
        }
    }

    private bool CrossesAxis(int cell)
    {
        foreach (int node in cells.Geometry == Geometry.Axisymmetric ? cells.Nodes(cell) : [])
        {
            if (nodes[node].X < -cells.Tolerance)
                return true;
        }
        return false;
    }
}
