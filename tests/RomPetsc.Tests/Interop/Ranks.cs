using System.Reflection;
using RomPetsc.Interop;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Interop;

/// <summary>Runs a static method of this assembly in new processes, with PETSc started.</summary>
internal static class Ranks
{
    public const int Failed = 7;

    /// <summary>Zero ranks is one process without mpiexec. The status is 0 only if the method returns on every rank.</summary>
    public static Outcome Run(int count, Action body, Dictionary<string, string> environment = null) =>
        new Tool { Program = "dotnet", Ranks = count, Environment = environment ?? [] }
            .Run(typeof(Ranks).Assembly.Location, body.Method.DeclaringType.FullName, body.Method.Name);

    public static int Main(string[] args)
    {
        try
        {
            Petsc.Start([]);
            Type.GetType(args[0]).GetMethod(args[1], BindingFlags.Static | BindingFlags.NonPublic).CreateDelegate<Action>()();
            return 0;
        }
        catch (Exception error) when (ReportOrAbort(error))
        {
            return Failed;
        }
        finally
        {
            Petsc.Stop();
        }
    }

    // A filter, so that it runs before any collective Dispose does.
    private static bool ReportOrAbort(Exception error)
    {
        Console.Error.WriteLine(error);
        if (Petsc.IsRunning && !Communicator.World.AllArrive(TimeSpan.FromSeconds(1)))
            Communicator.World.Abort(Failed);
        return true;
    }
}
