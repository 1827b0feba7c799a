namespace RomPetsc.Interop;

/// <summary>A stage or an event of PETSc's log. One object serves every use of a name, so timing allocates nothing.</summary>
internal sealed unsafe class LogSection(int id, bool isStage) : IDisposable
{
    private static readonly Dictionary<(string Name, bool IsStage), LogSection> Known = [];

    public static LogSection BeginStage(string name) => Find(name, isStage: true).Begin();

    public static LogSection BeginEvent(string name) => Find(name, isStage: false).Begin();

    public void Dispose()
    {
        if (Petsc.IsRunning)
            Check(isStage ? RomStagePop() : RomEventEnd(id));
    }

    private static LogSection Find(string name, bool isStage)
    {
        Petsc.RequireRunning();
        if (Known.TryGetValue((name, isStage), out var section))
            return section;
        using var text = new NativeText(name);
        int id = 0;
        Check(isStage ? RomStageRegister(text, &id) : RomEventRegister(text, &id));
        return Known[(name, isStage)] = new LogSection(id, isStage);
    }

    private LogSection Begin()
    {
        Check(isStage ? RomStagePush(id) : RomEventBegin(id));
        return this;
    }
}
