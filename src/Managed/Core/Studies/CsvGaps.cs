using RomPetsc.Output;

namespace RomPetsc.Studies;

internal static class CsvGaps
{
    /// <summary>Leaves a cell empty where there is no finite number, which every spreadsheet and data frame understands.</summary>
    public static void WriteOrGap(this CsvWriter csv, params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                csv.Write(value);
            else
                csv.WriteText("");
        }
    }
}
