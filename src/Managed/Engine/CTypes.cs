using System.Runtime.InteropServices;

namespace RomPetsc.Engine;

// These mirror src/CInterface/rompetsc.h, which explains them.

internal enum ReturnCode { Success, Failure, BadInput, Stopped }

internal enum SampleCode { Ok, Extrapolated, OutOfRange, Impossible, NotConverged }

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Description
{
    public int ParameterCount, ColumnCount, QuantityCount, TimeCount;
    public nint* ParameterNames;
    public double* ParameterValues, ParameterLows, ParameterHighs;
    public int* ParameterLogScales;
    public nint* ColumnNames, QuantityNames;
    public double* Times;
    public double Tolerance;
    public int ReachedTolerance, SimdBits;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Batch
{
    public long SampleCount;
    public double* Parameters;
    public int* Columns;
    public int ColumnCount, Extrapolate, Threads;
    public int* Stop;
    public double* Probes, Quantities, QuantityTimes, QuantityErrors, EstimatedErrors;
    public SampleCode* Statuses;
    public long* MessageCount;
}
