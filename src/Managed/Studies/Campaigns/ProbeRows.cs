using System.Globalization;
using System.Text;
using RomPetsc.Assembly;
using RomPetsc.Output;

namespace RomPetsc.Studies.Campaigns;

/// <summary>Formats a sample's rows of probes.csv. Threads may share one.</summary>
internal sealed class ProbeRows(double[] times, IReadOnlyList<ProbeColumn> chosen)
{
    private const int Cell = ShortNumber.MostBytes + 1;

    private readonly ProbeColumn[] columns = [.. chosen];
    private readonly byte[][] timeCells =
        [.. times.Select(time => Encoding.UTF8.GetBytes(FormattableString.Invariant($",{time}")))];

    public IEnumerable<string> Header => ["sample", "time", .. columns.Select(column => column.Name)];

    /// <summary>The room that one sample can need.</summary>
    public int MostBytes => checked(times.Length * (columns.Length + 2) * Cell);

    /// <summary>Gives the number of bytes written.</summary>
    public int Write(long sample, History history, Span<byte> text)
    {
        int length = 0;
        for (int step = 0; step < timeCells.Length; step++)
        {
            sample.TryFormat(text[length..], out int written, default, CultureInfo.InvariantCulture);
            timeCells[step].CopyTo(text[(length + written)..]);
            length += written + timeCells[step].Length;
            foreach (ProbeColumn column in columns)
            {
                text[length++] = (byte)',';
                length += ShortNumber.Write(history.At(step, column.Probe)[column.Output], text[length..]);
            }
            text[length++] = (byte)'\n';
        }
        return length;
    }
}
