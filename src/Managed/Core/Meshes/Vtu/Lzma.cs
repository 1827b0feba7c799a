using System.Buffers.Binary;

namespace RomPetsc.Meshes.Vtu;

/// <summary>
/// Decodes the chunks of LZMA that share one state: literal bytes and copies of earlier output, range-coded bit by bit with
/// probabilities that adapt. The names follow Igor Pavlov's specification of the format.
/// </summary>
internal sealed class Lzma
{
    private const int ProbabilityBits = 11, States = 12, FirstAfterCopy = 7, Positions = 16;
    private const int LiteralTable = 0x300, LengthTable = 2 + 2 * 8 * Positions + 256, FirstSlotWithDirectBits = 14;

    private readonly int contextBits, literalMask, positionMask;
    private readonly ushort[] literals, isMatch = Even(States * Positions), isLongRepeat = Even(States * Positions);
    private readonly ushort[] whichRepeat = Even(States * 4), lengths = Even(LengthTable), repeatLengths = Even(LengthTable);
    private readonly ushort[] slots = Even(4 * 64), nearDistances = Even(128), alignment = Even(16);

    // Of the last four copies, less one.
    private readonly int[] distances = new int[4];
    private int state;

    /// <param name="properties">(5 pb + lp) 9 + lc, of the bits of position and of context that choose the probabilities.</param>
    public Lzma(int properties)
    {
        var (lc, lp, pb) = (properties % 9, properties / 9 % 5, properties / 45);
        if (lc + lp > 4 || pb > 4)
            throw new InvalidDataException();
        (Properties, contextBits, literalMask, positionMask) = (properties, lc, (1 << lp) - 1, (1 << pb) - 1);
        literals = Even(LiteralTable << (lc + lp));
    }

    public int Properties { get; }

    /// <summary>Fills the output from a place on. Copies may reach back to its start.</summary>
    public void Unpack(ReadOnlySpan<byte> packed, Span<byte> output, int at)
    {
        var bits = new RangeDecoder(packed);
        while (at < output.Length)
        {
            int position = at & positionMask;
            if (bits.Bit(ref isMatch[state * Positions + position]) == 0)
            {
                output[at] = Literal(ref bits, output[..at]);
                at++;
                continue;
            }
            for (int left = NextCopy(ref bits, position); left > 0; left--, at++)
                output[at] = output[at - distances[0] - 1];
        }
    }

    private static ushort[] Even(int count)
    {
        ushort[] probabilities = new ushort[count];
        Array.Fill(probabilities, (ushort)(1 << (ProbabilityBits - 1)));
        return probabilities;
    }

    private static int Length(ref RangeDecoder bits, Span<ushort> table, int position) =>
        bits.Bit(ref table[0]) == 0 ? 2 + bits.Tree(table[(2 + 8 * position)..], 3)
        : bits.Bit(ref table[1]) == 0 ? 10 + bits.Tree(table[(2 + 8 * (Positions + position))..], 3)
        : 18 + bits.Tree(table[^256..], 8);

    /// <summary>After a copy, the byte that would have continued it guides the bits for as long as they agree with it.</summary>
    private byte Literal(ref RangeDecoder bits, ReadOnlySpan<byte> before)
    {
        int context = ((before.Length & literalMask) << contextBits) + ((before.IsEmpty ? 0 : before[^1]) >> (8 - contextBits));
        Span<ushort> table = literals.AsSpan(LiteralTable * context, LiteralTable);
        bool agrees = state >= FirstAfterCopy;
        int guide = agrees ? before[before.Length - distances[0] - 1] : 0, symbol = 1;
        for (int place = 7; place >= 0; place--)
        {
            int expected = guide >> place & 1, bit = bits.Bit(ref table[(agrees ? (1 + expected) << 8 : 0) + symbol]);
            (symbol, agrees) = (symbol << 1 | bit, agrees && bit == expected);
        }
        state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
        return (byte)symbol;
    }

    /// <summary>Gives the copy's length, and puts its distance first.</summary>
    private int NextCopy(ref RangeDecoder bits, int position)
    {
        bool afterLiteral = state < FirstAfterCopy;

        // Zero stands for a new distance, and 1 to 4 for one of the last.
        int repeat = 0;
        while (repeat < 4 && bits.Bit(ref whichRepeat[4 * state + repeat]) == 1)
            repeat++;
        if (repeat == 1 && bits.Bit(ref isLongRepeat[state * Positions + position]) == 0)
        {
            state = afterLiteral ? 9 : 11;
            return 1;
        }
        int length = Length(ref bits, repeat == 0 ? lengths : repeatLengths, position);
        int distance = repeat == 0 ? Distance(ref bits, length) : distances[repeat - 1];
        Array.Copy(distances, 0, distances, 1, repeat == 0 ? 3 : repeat - 1);
        distances[0] = distance >= 0 ? distance : throw new InvalidDataException();
        state = repeat == 0 ? (afterLiteral ? 7 : 10) : (afterLiteral ? 8 : 11);
        return length;
    }

    /// <summary>A slot gives the two highest bits and the number of the others.</summary>
    private int Distance(ref RangeDecoder bits, int length)
    {
        int slot = bits.Tree(slots.AsSpan(64 * Math.Min(length - 2, 3)), 6);
        if (slot < 4)
            return slot;
        int count = (slot >> 1) - 1, high = (2 | slot & 1) << count;
        return slot < FirstSlotWithDirectBits
            ? high + bits.ReversedTree(nearDistances.AsSpan(high - slot), count)
            : high + (bits.Direct(count - 4) << 4) + bits.ReversedTree(alignment, 4);
    }

    private ref struct RangeDecoder(ReadOnlySpan<byte> packed)
    {
        private readonly ReadOnlySpan<byte> packed = packed;
        private uint range = uint.MaxValue, code = BinaryPrimitives.ReadUInt32BigEndian(packed[1..]);
        private int read = 5;

        /// <summary>The probability, which is that of a zero, moves a 32nd of the way towards the bit.</summary>
        public int Bit(ref ushort probability)
        {
            Normalise();
            uint bound = (range >> ProbabilityBits) * probability;
            if (code < bound)
            {
                (range, probability) = (bound, (ushort)(probability + (((1 << ProbabilityBits) - probability) >> 5)));
                return 0;
            }
            (range, code, probability) = (range - bound, code - bound, (ushort)(probability - (probability >> 5)));
            return 1;
        }

        /// <summary>A number, from its highest bit down, in which the bits so far choose the next one's probability.</summary>
        public int Tree(Span<ushort> table, int count)
        {
            int node = 1;
            for (int place = 0; place < count; place++)
                node = node << 1 | Bit(ref table[node]);
            return node - (1 << count);
        }

        public int ReversedTree(Span<ushort> table, int count)
        {
            int number = 0;
            for (int forwards = Tree(table, count); count > 0; count--, forwards >>= 1)
                number = number << 1 | forwards & 1;
            return number;
        }

        /// <summary>Bits of which zero and one are equally likely.</summary>
        public int Direct(int count)
        {
            int number = 0;
            for (; count > 0; count--)
            {
                Normalise();
                range >>= 1;
                (number, code) = code < range ? (number << 1, code) : (number << 1 | 1, code - range);
            }
            return number;
        }

        private void Normalise()
        {
            if (range < 1 << 24)
                (range, code) = (range << 8, code << 8 | packed[read++]);
        }
    }
}
