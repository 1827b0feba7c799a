using System.Diagnostics;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

internal static class Interruption
{
    /// <summary>
    /// Sends SIGKILL to every process of a run once the condition holds, and gives what it had logged. PETSc is made to print
    /// each iterate into a pipe that is read only until then, so the run gets at most a few steps further on any machine.
    /// </summary>
    public static string KillWhen(this Tool tool, Func<bool> condition, params string[] arguments)
    {
        using var scratch = new Scratch();
        new Tool { Program = "mkfifo" }.Run(scratch["pipe"]).Expect(0);
        using var pipe = new FileStream(scratch["pipe"], FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
        using Process process = tool.Start([.. arguments, "--", "-snes_monitor_solution", $"ascii:{scratch["pipe"]}"]);
        Task<string> log = Tool.InThread(process.StandardError.ReadToEnd);
        Task<bool> reached = Tool.InThread(() =>
        {
            byte[] buffer = new byte[4096];
            while (!log.IsCompleted && !condition())
                _ = pipe.Read(buffer);
            return !log.IsCompleted;
        });
        bool killed = Task.WaitAny([reached, log], tool.Limit) == 0 && reached.Result;
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        Assert.True(killed, $"The run did not come to the point where it was to be killed.\n{log.Result}");
        return log.Result;
    }
}
