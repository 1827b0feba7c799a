using RomPetsc.Output;

namespace RomPetsc.Studies;

/// <summary>How the studies write numbers that may be missing.</summary>
internal static class CsvRows
{
    /// <summary>
    /// Leaves a cell empty where there is no finite number, which every spreadsheet and data frame understands.
    /// </summary>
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

    /// <summary>A whole row: some text, then numbers.</summary>
    public static void WriteNamedRow(this CsvWriter csv, ReadOnlySpan<string> names, ReadOnlySpan<double> values)
    {
        foreach (string name in names)
            csv.WriteText(name);
        csv.WriteOrGap(values);
        csv.EndRow();
    }
}
