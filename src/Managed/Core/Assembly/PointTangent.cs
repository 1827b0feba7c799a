using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The derivative of each weighted flux with respect to each channel, at a set of points.</summary>
internal sealed class PointTangent(int mostPoints)
{
    private readonly double[] slopes = new double[Channel.Count * Channel.Count * mostPoints];
    private readonly bool[] couples = new bool[Channel.Count * Channel.Count];
    private int points;

    /// <summary>Only meaningful where <see cref="Couples"/> holds.</summary>
    public Span<double> this[int flux, int channel] => slopes.AsSpan((channel * Channel.Count + flux) * points, points);

    /// <summary>False if the derivative is zero at every point.</summary>
    public bool Couples(int flux, int channel) => couples[channel * Channel.Count + flux];

    public void Compute(
        PointLaw law, ChannelSet channels, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights,
        double dt)
    {
        points = states.Points;
        Array.Clear(couples);
        foreach (int channel in channels.Active)
        {
            if (Channel.IsDisplacement(channel))
                continue;
            law.Differentiate(channel, changes, states, weights, dt, slopes.AsSpan(channel * Channel.Count * points));
            foreach (int flux in channels.Active)
                couples[channel * Channel.Count + flux] = Dense.Dot(this[flux, channel], this[flux, channel]) != 0;
        }
    }

    /// <summary>Adds to the rows of some fluxes their answer to a change in the row of one channel.</summary>
    public void AddResponse(int channel, ReadOnlySpan<double> change, ChannelRange fluxes, Span<double> rows)
    {
        for (int flux = fluxes.First; flux < fluxes.End; flux++)
        {
            if (Couples(flux, channel))
                Dense.AddProducts(this[flux, channel], change, rows.Slice((flux - fluxes.First) * points, points));
        }
    }

    /// <summary>
    /// Turns the storage terms into those of a rock that strains freely along one axis at a fixed stress: a pointwise
    /// Schur complement, which for water adds ρ b²/(λ + 2G). It is exact for a source in an unbounded elastic rock.
    /// </summary>
    public void FixStress()
    {
        foreach (int flux in (ReadOnlySpan<int>)[Channel.P, Channel.T])
        {
            foreach (int channel in (ReadOnlySpan<int>)[Channel.P, Channel.T])
            {
                foreach (int strain in (ReadOnlySpan<int>)[Channel.Exx, Channel.Eyy])
                {
                    Span<double> storage = this[flux, channel], stiffness = this[strain, strain];
                    Span<double> gain = this[flux, strain], stress = this[strain, channel];
                    for (int point = 0; point < points; point++)
                        storage[point] -= stiffness[point] > 0 ? 0.5 * gain[point] * stress[point] / stiffness[point] : 0;
                }
                couples[channel * Channel.Count + flux] = true;
            }
        }
    }

    /// <summary>Leaves out the weight of the water gained, which is all that keeps the stiffness from being symmetric.</summary>
    public void DropWeight()
    {
        for (int entry = 0; entry < couples.Length; entry++)
            couples[entry] &= !Channel.IsDisplacement(entry % Channel.Count);
    }
}
