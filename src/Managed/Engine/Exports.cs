using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using RomPetsc.Cli;

namespace RomPetsc.Engine;

/// <summary>The engine's entry points, which src/CInterface/engine.h declares. No exception leaves them.</summary>
internal static unsafe class Exports
{
    [ThreadStatic]
    private static Dictionary<long, string>? lastMessages;

    [ThreadStatic]
    private static byte[]? returnedText;

    [ThreadStatic]
    private static string? lastError;

    [UnmanagedCallersOnly(EntryPoint = "engine_main")]
    private static int RunCommand(int count, nint* words)
    {
        string[] arguments = new string[count - 1];
        for (int index = 0; index < arguments.Length; index++)
            arguments[index] = Marshal.PtrToStringUTF8(words[index + 1])!;
        StartUpHeap.Prepare();
        return CommandLine.Run(arguments, CommandList.All());
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_load")]
    private static ReturnCode Load(nint path, nint* handle, Description** description)
    {
        try
        {
            var loaded = new LoadedModel(RomModel.Load(Marshal.PtrToStringUTF8(path)!));
            *handle = GCHandle<LoadedModel>.ToIntPtr(new GCHandle<LoadedModel>(loaded));
            *description = loaded.Description;
            return ReturnCode.Success;
        }
        catch (Exception error)
        {
            return Keep(error);
        }
    }

    /// <summary>The caller expects the memory back, and has no other way to make the collector run.</summary>
    [UnmanagedCallersOnly(EntryPoint = "engine_free")]
    private static void Free(nint handle)
    {
        Release(handle);
        GC.Collect();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Release(nint handle)
    {
        using var loaded = GCHandle<LoadedModel>.FromIntPtr(handle);
        loaded.Target.Dispose();
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_predict")]
    private static ReturnCode Predict(nint handle, Batch* batch)
    {
        try
        {
            lastMessages = null;
            lastMessages = new BatchRun(GCHandle<LoadedModel>.FromIntPtr(handle).Target.Model, *batch).Run();
            return ReturnCode.Success;
        }
        catch (Exception error)
        {
            return Keep(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_last_message")]
    private static byte* LastMessage(long sample) => Lend(lastMessages?.GetValueOrDefault(sample));

    [UnmanagedCallersOnly(EntryPoint = "engine_last_error")]
    private static byte* LastError() => Lend(lastError);

    private static ReturnCode Keep(Exception error)
    {
        (ReturnCode code, lastError) = error switch
        {
            InputException => (ReturnCode.BadInput, error.Message),
            OperationCanceledException => (ReturnCode.Stopped, error.Message),
            OutOfMemoryException => (ReturnCode.Failure, "Memory ran out."),
            _ => (ReturnCode.Failure, $"This is a bug: {error}"),
        };
        return code;
    }

    /// <summary>As UTF-8, in a pinned buffer that this thread uses again for its next text.</summary>
    private static byte* Lend(string? text)
    {
        text ??= "";
        try
        {
            int size = Encoding.UTF8.GetMaxByteCount(text.Length) + 1;
            if (returnedText is null || returnedText.Length < size)
                returnedText = GC.AllocateArray<byte>(size, pinned: true);
            returnedText[Encoding.UTF8.GetBytes(text, returnedText)] = 0;
            return (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(returnedText, 0);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }
}
