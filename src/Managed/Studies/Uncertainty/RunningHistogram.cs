namespace RomPetsc.Studies.Uncertainty;

/// <summary>
/// The distribution of a stream of values, in constant memory and time. The bins double in width whenever a value falls
/// outside them. The values then span at least a quarter of the bins, which bounds the error of a quantile.
/// </summary>
/// <param name="bins">An even number.</param>
internal sealed class RunningHistogram(int bins)
{
    // Values are held less the first one, so that small changes of a large value keep their digits.
    private double first, low, width, least, most, sum, squares;
    private int[]? counts;
    private int count;

    /// <summary>A value that is not finite is left out.</summary>
    public void Add(double value)
    {
        if (!double.IsFinite(value))
            return;
        if (count++ == 0)
            first = value;
        double offset = value - first;
        (least, most, sum, squares) = (Math.Min(least, offset), Math.Max(most, offset), sum + offset, squares + offset * offset);
        if (counts is null)
        {
            if (offset == 0)
                return;
            (counts, low, width) = (new int[bins], least, Math.Max(2 * Math.Abs(offset) / bins, double.Epsilon));
            counts[BinOf(0)] = count - 1;
        }
        while (offset < low || offset >= low + bins * width)
            Widen(counts, downwards: offset < low);
        counts[BinOf(offset)]++;
    }

    public Spread Spread() => count == 0 ? Uncertainty.Spread.Of([]) : new(
        first + sum / count, Math.Sqrt(Math.Max(0, squares - sum * sum / count) / (count - 1)), first + least,
        [.. Uncertainty.Spread.Shares.Select(Quantile)], first + most);

    private double Quantile(double share)
    {
        if (counts is null)
            return first;
        double rank = share * count;
        int bin = 0;
        for (; rank > counts[bin]; bin++)
            rank -= counts[bin];
        return first + Math.Clamp(low + width * (bin + rank / counts[bin]), least, most);
    }

    private int BinOf(double offset) => Math.Min((int)((offset - low) / width), bins - 1);

    private void Widen(Span<int> tallies, bool downwards)
    {
        int half = bins / 2;
        for (int bin = 0; bin < half; bin++)
            tallies[bin] = tallies[2 * bin] + tallies[2 * bin + 1];
        if (downwards)
        {
            tallies[..half].CopyTo(tallies[half..]);
            low -= bins * width;
        }
        (downwards ? tallies[..half] : tallies[half..]).Clear();
        width *= 2;
    }
}
