using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>The resting tangents of one case instance, each made when first asked for.</summary>
internal sealed class RestingTangents(CaseInstance instance, ChannelSet channels)
{
    private readonly Dictionary<LawKey, RestingTangent> known = [];

    public CaseInstance Instance => instance;

    public ChannelSet Channels => channels;

    public RestingTangent Of(ChannelGram region) =>
        known.TryGetValue(region.Law, out RestingTangent? tangent)
            ? tangent
            : known[region.Law] = new RestingTangent(instance, region.Law, region.Place, channels);
}

/// <summary>The <see cref="RestingTangent"/> of each region, projected on modes: a row for each test mode.</summary>
internal sealed class LinearOperator
{
    private readonly int firstEvolvingRow;

    public LinearOperator(
        IReadOnlyList<ChannelGram> regions, RestingTangents tangents, IReadOnlyList<int> testModes, IReadOnlyList<int> trialModes)
    {
        Instant = new Matrix(testModes.Take(Field.Count).Sum(), trialModes.Take(Field.Count).Sum());
        Rate = new Matrix(Instant.Rows, Instant.Columns);
        firstEvolvingRow = testModes[Field.Displacement];
        foreach (ChannelGram region in regions)
        {
            foreach (RestingTangent.Entry entry in tangents.Of(region).Entries)
            {
                var (gramRow, row, rows) = Locate(entry.Flux, tangents.Channels, testModes);
                var (gramColumn, column, columns) = Locate(entry.Channel, tangents.Channels, trialModes);
                for (int mode = 0; mode < rows; mode++)
                {
                    ReadOnlySpan<double> integrals = region.Integrals[gramRow + mode].Slice(gramColumn, columns);
                    if (entry.Instant != 0)
                        Dense.AddScaled(entry.Instant, integrals, Instant[row + mode].Slice(column, columns));
                    if (entry.Rate != 0)
                        Dense.AddScaled(entry.Rate, integrals, Rate[row + mode].Slice(column, columns));
                }
            }
        }
    }

    public Matrix Instant { get; }

    public Matrix Rate { get; }

    /// <summary>Writes the Jacobian of a step of this length.</summary>
    public void ForStep(double dt, Matrix jacobian)
    {
        Instant.Values.CopyTo(jacobian.Values);
        Dense.AddScaled(dt, Rate.Values, jacobian.Values);
    }

    /// <summary>
    /// Guesses the Jacobian of a step this many times as long, taking all of its evolving rows but the linear storage for flow.
    /// </summary>
    public Matrix Stretched(Matrix jacobian, double factor)
    {
        Matrix stretched = jacobian.Copy();
        int first = firstEvolvingRow * Instant.Columns;
        Dense.Scale(factor, stretched.Values[first..]);
        Dense.AddScaled(1 - factor, Instant.Values[first..], stretched.Values[first..]);
        return stretched;
    }

    /// <summary>Adds what the evolving fields store in this state.</summary>
    public void AddStorage(ReadOnlySpan<double> state, Span<double> residual) =>
        Dense.AddRowDots(Instant.Values[(firstEvolvingRow * Instant.Columns)..], state, residual[firstEvolvingRow..]);

    private static (int InGram, int FirstMode, int Modes) Locate(int channel, ChannelSet channels, IReadOnlyList<int> modes)
    {
        int inGram = 0, firstMode = 0, field = 0;
        for (; !channels[field].Contains(channel); field++)
            (inGram, firstMode) = (inGram + channels[field].Count * modes[field], firstMode + modes[field]);
        return (inGram + (channel - channels[field].First) * modes[field], firstMode, modes[field]);
    }
}
