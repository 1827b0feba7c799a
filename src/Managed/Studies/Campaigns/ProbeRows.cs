using System.Buffers;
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
        double[] values = ArrayPool<double>.Shared.Rent(columns.Length * times.Length);
        for (int column = 0; column < columns.Length; column++)
            history.ReadSeries(columns[column].Probe, columns[column].Output, values.AsSpan(column * times.Length));
        int length = 0;
        for (int step = 0; step < timeCells.Length; step++)
        {
            sample.TryFormat(text[length..], out int written, default, CultureInfo.InvariantCulture);
            timeCells[step].CopyTo(text[(length + written)..]);
            length += written + timeCells[step].Length;
            for (int column = 0; column < columns.Length; column++)
            {
                text[length++] = (byte)',';
                length += ShortNumber.Write(values[column * times.Length + step], text[length..]);
            }
            text[length++] = (byte)'\n';
        }
        ArrayPool<double>.Shared.Return(values);
        return length;
    }
}
