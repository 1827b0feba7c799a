using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>
/// Keeps the first guesses and the tangent of Newton's method. They decide what it leaves unsolved, and how the error in time
/// is estimated, so without them a resumed run would choose other steps. All is collective.
/// </summary>
internal static class NewtonState
{
    private const string Guesses = "newton/guesses", Tangent = "newton/tangent", Progress = "newton/convergence";

    public static void AddTo(StoreWriter file, DistributedMesh mesh, Stepper stepper)
    {
        if (stepper.Solver.Tangent.Linearisation is not { } point)
            return;
        file.Add($"{Guesses}/numbers", stepper.Guesses.ToNumbers());
        AddRows(file, Guesses, mesh, stepper.State, stepper.Guesses.Vectors);
        file.Add($"{Tangent}/numbers", stepper.Solver.Tangent.ToNumbers());
        SolveState.AddFields(file, Tangent, mesh, point.State);
        PointRows.Of(mesh.Batches, point.InternalVariables).AddTo(file, $"{Tangent}/internal_variables", mesh.Ranks);
        PointRows.Of(mesh.Batches, point.Carried).AddTo(file, $"{Tangent}/carried", mesh.Ranks);
        file.Add(Progress, stepper.Solver.ToNumbers());
    }

    /// <summary>After the stepper has resumed. A file without them, or a run with multigrid, starts both afresh.</summary>
    public static void Restore(StoreReader file, DistributedMesh mesh, Stepper stepper)
    {
        if (stepper.Solver.Tangent.Linearisation is not { } point || !file.Has(Progress))
            return;
        double[] tangent = file.Guard(() =>
        {
            stepper.Guesses.Restore(file.Doubles($"{Guesses}/numbers"));
            ReadRows(file, Guesses, mesh, stepper.State, stepper.Guesses.Vectors);
            SolveState.ReadFields(file, Tangent, mesh, point.State);
            PointRows.Of(mesh.Batches, point.InternalVariables).ReadFrom(file, $"{Tangent}/internal_variables");
            PointRows.Of(mesh.Batches, point.Carried).ReadFrom(file, $"{Tangent}/carried");
            stepper.Solver.Restore(file.Doubles(Progress));
            return file.Doubles($"{Tangent}/numbers");
        });
        stepper.Solver.RestoreTangent(tangent);
    }

    /// <summary>Each row is laid out like the given state.</summary>
    private static void AddRows(StoreWriter file, string path, DistributedMesh mesh, FieldVector like, Matrix rows)
    {
        foreach (var (field, name) in Field.Symbols.Index())
            file.AddNodal($"{path}/{name}", mesh, field, rows.CopyOfColumns(like.OffsetOf(field), like[field].Length));
    }

    private static void ReadRows(StoreReader file, string path, DistributedMesh mesh, FieldVector like, Matrix rows)
    {
        foreach (var (field, name) in Field.Symbols.Index())
        {
            Matrix stored = file.Nodal($"{path}/{name}", mesh.Part.Nodes(field).Canonical, mesh.Part.Components(field));
            for (int row = 0; row < rows.Rows; row++)
                stored[row].CopyTo(rows[row][like.OffsetOf(field)..]);
        }
    }
}
