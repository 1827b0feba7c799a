using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>Tries the properties that vary, in space or with the state, where a run will need them.</summary>
internal static class PropertyChecks
{
    // Away from the parameters' own values, this many corners of their ranges are tried, in at most this many cells.
    private const int MostCorners = 16, MostCells = 1000;

    /// <summary>Collective. Also notes the <see cref="CaseSource.TypicalSites"/>.</summary>
    public static void Check(Binding binding, Findings findings)
    {
        var (definition, cells) = (binding.Case, binding.Cells);
        foreach (var (index, material) in definition.Materials.Index())
        {
            int[] own = Array.FindAll(binding.Occupancy.CellsOf(index), cells.IsOwn);
            if (!(material.CoefficientsVary || material.StateFormulas.Count > 0) || !cells.Ranks.Any(own.Length > 0))
                continue;
            int known = findings.Errors.Count;
            cells.Ranks.Check(findings, found => CheckData(material, own, cells, found));
            if (findings.Errors.Count > known)
                continue;
            NoteTypicalSite(material, own, cells);
            cells.Ranks.Check(findings, found =>
            {
                var checker = new ValueChecker(definition, cells.Dimension, found);
                CheckCells(checker, material, binding.Samples.Nominal, own, cells);
                CheckPrescribed(checker, material, [.. own], binding);
                checker.BeginSweep();
                foreach (double[] corner in Corners(definition, material))
                    CheckCells(checker, material, corner, Samples.Spread(own, MostCells), cells);
            });
        }
    }

    private static void CheckData(MaterialDefinition material, int[] own, CellTable cells, Findings findings)
    {
        foreach (MeshDataFormula data in material.Properties.Values.SelectMany(each => each).OfType<MeshDataFormula>().Distinct())
        {
            IReadOnlyList<string> names = cells.Mesh.DataNames;
            if (!names.Contains(data.Name))
            {
                findings.Error(
                    data.Origin, $"The mesh has no cell data named '{TextFile.Excerpt(data.Name)}'.",
                    names.Count > 0
                        ? Spelling.Suggest(data.Name, names)
                        : "It has none at all: add a Gmsh view, a VTU cell array or a MED field to its file.");
            }
            else if (Array.FindIndex(own, cell => !cells.Mesh.Data[data.Column].ContainsKey(cells.Tag(cell))) is >= 0 and int at)
            {
                findings.Error(
                    data.Origin,
                    $"The mesh's data '{TextFile.Excerpt(data.Name)}' has no value for the cell {cells.Tag(own[at])}, "
                        + $"at {cells.Centre(own[at])} in materials.{material.Group}.",
                    "Give a value for each of the material's cells, under its number in the file.");
            }
        }
    }

    /// <summary>The median cell by the first of the material's data, or else that nearest to the middle.</summary>
    private static void NoteTypicalSite(MaterialDefinition material, int[] own, CellTable cells)
    {
        long typical = material.Properties.Values.SelectMany(each => each).OfType<MeshDataFormula>().FirstOrDefault() is { } first
            ? Median(own, cells, first.Column)
            : NearestToMiddle(own, cells);
        var (x, y, z) = cells.AtOwner(typical, cells.Centre);
        material.TypicalSites.TryAdd(
            material.Group,
            [x, y, z, .. cells.Mesh.Data.Select((_, data) => cells.AtOwner(typical, cell => cells.Data(cell)[data]))]);
    }

    private static long Median(int[] own, CellTable cells, int data)
    {
        var (places, count) = cells.Ranks.Places(Array.ConvertAll(own, cell => (cells.Data(cell)[data], cells.Id(cell))));
        return cells.Ranks.AllGather(own.Where((_, index) => places[index] == count / 2).Select(cells.Id))[0];
    }

    /// <summary>Distances are rounded, since the last digits of the middle depend on the ranks.</summary>
    private static long NearestToMiddle(int[] own, CellTable cells)
    {
        Point3[] sums = cells.Ranks.AllGather([own.Aggregate(default(Point3), (sum, cell) => sum + cells.Centre(cell))]);
        Point3 middle = 1.0 / cells.Ranks.Sum(own.Length) * sums.Aggregate((one, other) => one + other);
        var nearest =
            own.Select(cell => (Math.Round((cells.Centre(cell) - middle).Length / cells.Tolerance), Id: cells.Id(cell)));
        return cells.Ranks.AllGather(nearest.Order().Take(1)).Min().Id;
    }

    /// <summary>At the quadrature points, and at the nodes, where outputs are read.</summary>
    private static void CheckCells(
        ValueChecker checker, MaterialDefinition material, double[] parameters, int[] own, CellTable cells)
    {
        var sampler = new PropertySampler(material, parameters);
        CellMap map = cells.NewMap();
        foreach (int cell in own)
        {
            double[] data = cells.Data(cell);
            QuadratureRule rule = cells.Rule(cell);
            cells.Load(map, cell);
            foreach (int node in cells.Nodes(cell))
                checker.Check(material, sampler, parameters, new(cells.Position(node), data), together: false);
            for (int point = 0; point < rule.Count; point++)
                checker.Check(material, sampler, parameters, new(map.Position(rule, point), data), together: point == 0);
        }
    }

    /// <summary>The p and T that a boundary prescribes are certain to be reached.</summary>
    private static void CheckPrescribed(ValueChecker checker, MaterialDefinition material, HashSet<int> own, Binding binding)
    {
        double[] parameters = binding.Samples.Nominal;
        var sampler = new PropertySampler(material, parameters);
        foreach (Condition condition in binding.Conditions.Where(each => each.Prescribes && material.StateFormulas.Count > 0))
        {
            if (condition.Field == Field.Displacement || (condition.Field == Field.Pressure && material.IsDry))
                continue;
            int variable = condition.Field == Field.Pressure ? StateVariable.Pressure : StateVariable.Temperature;
            string key = condition.Humidity is null ? condition.Key : $"the pressure from {condition.Key}";
            double[] times = Samples.Spread(
                Array.FindAll(binding.Case.Times[1..], time => condition.Period.Contains(time) && material.Period.Contains(time)),
                condition.Value.Dependence.HasFlag(Dependence.Time) ? MostCorners : 1);
            Side[] sides = Array.FindAll(binding.SidesOf(condition), side => own.Contains(side.Cell));
            foreach (Side side in Samples.Spread(sides, MostCells))
            {
                var site = new Site(binding.Cells.Centre(side), binding.Cells.Data(side.Cell));
                foreach (double value in times.Select(time => condition.Value.Evaluate(parameters, site.Position, time)))
                    checker.CheckPrescribed(sampler, parameters, site, variable, value, key);
            }
        }
    }

    /// <summary>Of the ranges that those properties depend on: all corners, or the two extreme ones and some more.</summary>
    private static IEnumerable<double[]> Corners(CaseDefinition definition, MaterialDefinition material)
    {
        int[] used =
        [
            .. material.Properties.Values.SelectMany(each => each).Where(MaterialDefinition.IsOfPlace)
                .Concat(material.StateFormulas.Keys).SelectMany(formula => formula.ParametersUsed).Distinct()
                .Where(index => definition.Parameters[index].Varies),
        ];
        bool all = used.Length < 30 && 1 << used.Length <= MostCorners;
        var random = new Random(1);
        for (int corner = 0; used.Length > 0 && corner < (all ? 1 << used.Length : MostCorners); corner++)
        {
            double[] point = [.. definition.Parameters.Select(parameter => parameter.Value)];
            foreach (var (bit, index) in used.Index())
                point[index] = definition.Parameters[index].At(all ? (corner >> bit) & 1 : corner < 2 ? corner : random.Next(2));
            yield return point;
        }
    }
}
