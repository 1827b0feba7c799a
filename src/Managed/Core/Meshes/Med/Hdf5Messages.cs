using static RomPetsc.Meshes.Med.Hdf5Check;

namespace RomPetsc.Meshes.Med;

/// <summary>The part of <see cref="Hdf5Check"/> for single messages of an object's header.</summary>
internal static class Hdf5Messages
{
    private const string Elsewhere = "it refers to data in other files or by other names, which are not followed";

    /// <summary>One that leads to no further part of the file.</summary>
    public static void Check(long type, ReadOnlySpan<byte> body)
    {
        switch (type)
        {
            case 0x03:
                TypeLength(body);
                break;
            case 0x04:
                RequireFillValue(body);
                break;
            case 0x05 when body[0] < 3 ? body[0] == 1 || body[3] != 0 : (body[1] & 0x20) != 0:
                RequireFillValue(body[(body[0] < 3 ? 4 : 2)..]);
                break;
            case 0x07:
                throw new InvalidDataException(Elsewhere);
            case 0x08:
                Layout(body);
                break;
            case 0x0C:
                Attribute(body);
                break;
        }
    }

    public static void RequireHardLink(bool isHard)
    {
        if (!isHard)
            throw new InvalidDataException(Elsewhere);
    }

    /// <summary>Gives the address of the object's header.</summary>
    public static long Link(ReadOnlySpan<byte> body)
    {
        int flags = body[1], at = 2, lengthSize = 1 << (flags & 3);
        RequireHardLink((flags & 8) == 0 || body[at++] == 0);
        at += ((flags & 4) != 0 ? 8 : 0) + ((flags & 0x10) != 0 ? 1 : 0);
        return Number(body[(at + lengthSize)..], checked((int)Number(body, at, lengthSize)), 8);
    }

    /// <summary>Its name, type and shape come before its values, which must fit in the message.</summary>
    public static void Attribute(ReadOnlySpan<byte> body)
    {
        bool isPadded = body[0] == 1;
        Expect(isPadded || body[1] == 0);
        ReadOnlySpan<byte> rest = body[(body[0] == 3 ? 9 : 8)..];
        ReadOnlySpan<byte> name = Take(ref rest, Number(body, 2, 2));
        ReadOnlySpan<byte> type = Take(ref rest, Number(body, 4, 2)), shape = Take(ref rest, Number(body, 6, 2));
        int dimensions = shape[0] == 1 ? 8 : 4, rank = shape[1];
        Expect(name.IndexOf((byte)0) == name.Length - 1 && TypeLength(type) == type.Length);
        Expect(shape[2] <= 1 && shape.Length == dimensions + 8 * rank * (1 + shape[2]));
        double bytes = shape is [2, _, _, 2, ..] ? 0 : Number(type, 4, 4);
        for (int axis = 0; axis < rank; axis++)
            bytes *= (ulong)Number(shape, dimensions + 8 * axis, 8);
        Expect(bytes <= rest.Length);

        ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> from, long length)
        {
            ReadOnlySpan<byte> taken = from[..(int)length];
            from = from[(isPadded ? (taken.Length + 7) & ~7 : taken.Length)..];
            return taken;
        }
    }

    private static void RequireFillValue(ReadOnlySpan<byte> sized) => Expect(Number(sized, 0, 4) <= sized.Length - 4);

    /// <summary>Values that were never written would be read as zeros.</summary>
    private static void Layout(ReadOnlySpan<byte> body)
    {
        const int Contiguous = 1, Virtual = 3;
        Expect(body[0] >= 3);
        if (body[1] == Virtual)
            throw new InvalidDataException(Elsewhere);
        if (body[1] == Contiguous && Number(body, 2, 8) == -1 && Number(body, 10, 8) != 0)
            throw new InvalidDataException("it has an array whose values are not in it");
    }

    /// <summary>MED has only numbers, strings and arrays of them.</summary>
    private static int TypeLength(ReadOnlySpan<byte> type, bool isInner = false)
    {
        const int Integer = 0, Real = 1, Text = 3, Bits = 4, OfAnyLength = 9, Array = 10;
        int kind = type[0] & 15;
        Expect(kind is Integer or Real or Text or Bits || (kind is OfAnyLength or Array && !isInner));
        int length = kind switch
        {
            Integer or Bits => 12,
            Real => 20,
            Array => type[0] >> 4 == 3 ? 9 + 4 * type[8] : 12 + 8 * type[8],
            _ => 8,
        };
        return kind is OfAnyLength or Array ? length + TypeLength(type[length..], isInner: true) : length;
    }
}
