using System.Runtime.InteropServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Engine;

/// <summary>A model and its description, in memory that C may read until the model is disposed.</summary>
internal sealed unsafe class LoadedModel : IDisposable
{
    private readonly List<nint> allocations = [];

    public LoadedModel(RomModel model)
    {
        Model = model;
        Description = Copy(
        [
            new Description
            {
                ParameterCount = model.Parameters.Count,
                ColumnCount = model.Columns.Count,
                QuantityCount = model.Quantities.Count,
                TimeCount = model.Times.Count,
                ParameterNames = CopyTexts(model.Parameters.Select(parameter => parameter.Name)),
                ParameterValues = Copy(model.Parameters.Select(parameter => parameter.Value)),
                ParameterLows = Copy(model.Parameters.Select(parameter => parameter.Low)),
                ParameterHighs = Copy(model.Parameters.Select(parameter => parameter.High)),
                ParameterLogScales = Copy(model.Parameters.Select(parameter => parameter.HasLogScale ? 1 : 0)),
                ColumnNames = CopyTexts(model.Columns),
                QuantityNames = CopyTexts(model.Quantities),
                Times = Copy(model.Times),
                Tolerance = model.Tolerance,
                ReachedTolerance = model.ReachedTolerance ? 1 : 0,
                SimdBits = Lanes.Bits,
            },
        ]);
    }

    public RomModel Model { get; }

    public Description* Description { get; }

    public void Dispose()
    {
        allocations.ForEach(Marshal.FreeCoTaskMem);
        allocations.Clear();
    }

    private nint* CopyTexts(IEnumerable<string> texts) => Copy(texts.Select(text => Own(Marshal.StringToCoTaskMemUTF8(text))));

    private T* Copy<T>(IEnumerable<T> source)
        where T : unmanaged
    {
        T[] values = [.. source];
        var copy = (T*)Own(Marshal.AllocCoTaskMem(values.Length * sizeof(T)));
        values.CopyTo(new Span<T>(copy, values.Length));
        return copy;
    }

    private nint Own(nint memory)
    {
        allocations.Add(memory);
        return memory;
    }
}
