using System.Runtime.InteropServices;

namespace RomPetsc.Interop;

/// <summary>A preconditioner in managed code, for a matrix that lies on one rank.</summary>
internal interface IPreconditioner : IDisposable
{
    /// <summary>Is called whenever the matrix has changed. The matrix is only lent.</summary>
    void SetUp(Mat matrix);

    void Apply(ReadOnlySpan<double> right, Span<double> solution);
}

internal sealed unsafe partial class Pc
{
    private static Func<string, IPreconditioner>? create;
    private static string? registered;

    /// <summary>
    /// Adds a type that options can choose for any solver, however deeply nested. Each is made from its solver's prefix. PETSc
    /// does not tell a constructor which type was asked for, so there can be only one such type.
    /// </summary>
    public static void Register(string type, Func<string, IPreconditioner> fromPrefix)
    {
        if (registered is not null && registered != type)
            throw new InvalidOperationException($"The preconditioner '{registered}' has been registered already.");
        (registered, create) = (type, fromPrefix);
        using var text = new NativeText(type);
        Check(PCRegister(text, &OnCreate));
    }

    private static GCHandle<IPreconditioner> ContextOf(_p_PC* handle)
    {
        void* context;
        Check(PCShellGetContext(handle, &context));
        return GCHandle<IPreconditioner>.FromIntPtr((nint)context);
    }

    [UnmanagedCallersOnly]
    private static int OnCreate(_p_PC* handle)
    {
        try
        {
            using NativeText shell = new("shell"), name = new(registered);
            byte* prefix;
            Check(PCGetOptionsPrefix(handle, &prefix));
            Check(PCSetType(handle, shell));
            Check(PCShellSetName(handle, name));
            var context = new GCHandle<IPreconditioner>(create!(NativeText.Read(prefix)));
            Check(PCShellSetContext(handle, (void*)GCHandle<IPreconditioner>.ToIntPtr(context)));
            Check(PCShellSetSetUp(handle, &OnSetUp));
            Check(PCShellSetApply(handle, &OnApply));
            return PCShellSetDestroy(handle, &OnDestroy);
        }
        catch (Exception error)
        {
            return Carry(error);
        }
    }

    [UnmanagedCallersOnly]
    private static int OnSetUp(_p_PC* handle)
    {
        try
        {
            _p_Mat* matrix;
            Check(PCGetOperators(handle, null, &matrix));
            using var loan = new Loan();
            ContextOf(handle).Target.SetUp(new Mat(matrix, loan));
            return 0;
        }
        catch (Exception error)
        {
            return Carry(error);
        }
    }

    [UnmanagedCallersOnly]
    private static int OnApply(_p_PC* handle, _p_Vec* right, _p_Vec* solution)
    {
        try
        {
            using Vec.Access from = new(right, null, writes: false), to = new(solution, null, writes: true);
            ContextOf(handle).Target.Apply(from.Values, to.Values);
            return 0;
        }
        catch (Exception error)
        {
            return Carry(error);
        }
    }

    [UnmanagedCallersOnly]
    private static int OnDestroy(_p_PC* handle)
    {
        try
        {
            using GCHandle<IPreconditioner> context = ContextOf(handle);
            context.Target.Dispose();
            return 0;
        }
        catch (Exception error)
        {
            return Carry(error);
        }
    }

    /// <summary>Stands for PETSc as the lender of an object, for the length of a callback.</summary>
    private sealed class Loan : IPetscObject, IDisposable
    {
        public bool IsAlive { get; private set; } = true;

        public void Dispose() => IsAlive = false;
    }
}
