namespace RomPetsc;
internal static class Tuning
{
    public static double Get(string name, double fallback) => Environment.GetEnvironmentVariable("TUNE_" + name) is { } s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : fallback;
}
