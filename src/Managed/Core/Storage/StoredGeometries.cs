using RomPetsc.Cases;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Storage;

/// <summary>The <see cref="GeometryInterpolation"/> in the file of a model whose mesh moves.</summary>
internal static class StoredGeometries
{
    public static void AddTo(StoreWriter store, GeometryInterpolation interpolation)
    {
        store.Add("geometries/parameters", Matrix.FromRows(interpolation.Geometries[0].Length, interpolation.Geometries));
        foreach (var (number, (cell, index)) in interpolation.Factors.Index())
        {
            store.Add($"geometries/factors/{number}/nodes", cell.Nodes);
            store.Add($"geometries/factors/{number}/kind", [(int)cell.Shape, cell.Facet, cell.Degree, index]);
        }
    }

    /// <summary>The case with the file's interpolation, if that has one.</summary>
    public static CaseDefinition Read(StoreReader store, CaseDefinition definition)
    {
        if (!store.Has("geometries"))
            return definition;
        double[][] geometries = [.. store.Matrix("geometries/parameters").Values.ToArray().Chunk(definition.Parameters.Count)];
        GeometricFactor[] factors = [.. store.Numbered("geometries/factors").Select(path =>
            store.Integers($"{path}/kind") is [var shape, var facet, var degree, var index]
                ? new GeometricFactor(new LoneCell((CellShape)shape, store.Points($"{path}/nodes"), facet, degree), index)
                : throw new FormatException($"{path} names no factor."))];
        return definition with { Mesh = definition.Mesh with { Interpolation = new(definition, geometries, factors) } };
    }
}
