using System.Diagnostics;
using RomPetsc.Cases.Terms;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>Finds what the domain of a term other than a material stands for, rightly on a rank's own cells.</summary>
internal sealed class TermSides(Domain domain)
{
    /// <summary>The nodes of p and T at which water can enter or leave, and T is free, at some time.</summary>
    public HashSet<int> OpenNodes => field ??= FindOpenNodes();

    /// <summary>Its facets or cells, and the nodes of p and T whose test functions it uses; null for all.</summary>
    public (Side[] Sides, HashSet<int>? TestedNodes) Of(TermDomain where) => where switch
    {
        TermDomain.Cells(var material) => ([.. domain.Binding.CellsOf(material)], null),
        TermDomain.Facets(var boundary, var needsPores, var phase) => (domain.Binding.SidesOf(boundary, needsPores, phase), null),
        TermDomain.OpenNodes(var material) => (OpenNodes.Count == 0 ? [] : [.. CellsAtOpenNodes(material)], OpenNodes),
        _ => throw new UnreachableException(),
    };

    private IEnumerable<Side> CellsAtOpenNodes(int material) =>
        domain.Binding.CellsOf(material).Where(side => TouchesOpenNode(side.Cell));

    private bool TouchesOpenNode(int cell)
    {
        foreach (int node in domain.Space(Field.Pressure).NodesOf(cell))
        {
            if (OpenNodes.Contains(node))
                return true;
        }
        return false;
    }

    private HashSet<int> FindOpenNodes()
    {
        Binding binding = domain.Binding;
        // Where T is prescribed the term changes only the reactions, which then hold conduction alone.
        bool readsHeat = binding.Case.Quantities.Any(quantity => quantity.Outflow?.Field == Field.Temperature);
        var sourceCells = domain.Loads.Where(load => load.Field == Field.Pressure)
            .Select(load => load.Pattern).OfType<Pattern.AtPoint>()
            .Select(point => binding.Cells.Find(domain.Sources[point.Source].CellId)).Where(cell => cell >= 0)
            .Select(cell => new Side(cell, domain.Dimension, 0));
        return binding.Conditions.Where(condition => condition.Field == Field.Pressure).SelectMany(each => binding.SidesOf(each))
            .Concat(sourceCells).SelectMany(domain.Space(Field.Pressure).NodesOn, (_, on) => on.Node)
            .Where(node => readsHeat
                || domain.DirichletConstraints.Any(ofPhase => !ofPhase[Field.Temperature].ByNode.ContainsKey(node)))
            .ToHashSet();
    }
}
