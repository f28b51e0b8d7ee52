using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Multistage.Algebra;

/// <summary>
/// A product by Kronecker's substitution: every monomial has a slot in one long array, holding the signed digits of its
/// coefficient, and one <see cref="Convolution"/> multiplies them all.
/// </summary>
internal readonly struct DenseProduct
{
    private const int StepsPerButterfly = 2;
    private const int StepsToStart = 200_000;

    private readonly int[] degrees;
    private readonly int digitBits;

    // The digits in a slot, and the number of slots.
    private readonly int slot;
    private readonly double places;

    /// <summary>Plans the product of two polynomials, which will have these <paramref name="degrees"/>.</summary>
    public DenseProduct(Polynomial left, Polynomial right, int[] degrees)
    {
        this.degrees = degrees;
        double fewerTerms = Math.Min(left.Terms.Length, right.Terms.Length);
        long fewerBits = Math.Min(left.Bits, right.Bits);

        // The widest digits for which a sum of products of two is still exact.
        digitBits = Convolution.ResultBits / 2;
        while ((2 * digitBits) + Math.Log2(fewerTerms * Digits(fewerBits)) > Convolution.ResultBits)
        {
            digitBits--;
        }

        slot = Digits(left.Bits) + Digits(right.Bits) - 1;
        places = degrees.Aggregate(1.0, (size, degree) => size * (degree + 1));
    }

    /// <summary>The cost, as <see cref="Effort"/> counts it.</summary>
    public double Steps
    {
        get
        {
            double length = places * slot;
            return length <= Convolution.Longest
                ? StepsToStart + (places * Effort.PerTerm) + (StepsPerButterfly * length * Math.Log2(length))
                : double.PositiveInfinity;
        }
    }

    private long DigitMask => (1L << digitBits) - 1;

    public IEnumerable<Term> Multiply(Term[] left, Term[] right)
    {
        double[] digits = Pack(left);
        Convolution.Multiply(digits, left == right ? digits : Pack(right));
        byte[] bytes = SlotBytes();
        for (int place = (int)places - 1; place >= 0; place--)
        {
            BigInteger coefficient = Carry(digits.AsSpan(place * slot, slot), bytes);
            if (!coefficient.IsZero)
            {
                yield return new Term(ExponentsAt(place), coefficient);
            }
        }
    }

    // A place has the exponents as its digits, in the mixed radix of the degrees.
    private int PlaceOf(int[] exponents)
    {
        int place = 0;
        for (int i = 0; i < exponents.Length; i++)
        {
            place = (place * (degrees[i] + 1)) + exponents[i];
        }

        return place;
    }

    private int[] ExponentsAt(int place)
    {
        int[] exponents = new int[degrees.Length];
        for (int i = degrees.Length - 1; i >= 0; i--)
        {
            (place, exponents[i]) = Math.DivRem(place, degrees[i] + 1);
        }

        return exponents;
    }

    // A slot, its last carry, and room to read or write a whole word at the end.
    private byte[] SlotBytes() => new byte[(slot * digitBits / 8) + (2 * sizeof(long))];

    private int Digits(long bits) => (int)((bits + digitBits - 1) / digitBits);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Pack(Term[] terms)
    {
        uint length = BitOperations.RoundUpToPowerOf2((uint)Math.Max(places * slot, Convolution.Shortest));
        double[] digits = new double[length];
        byte[] bytes = SlotBytes();
        foreach ((int[] exponents, BigInteger coefficient) in terms)
        {
            int start = PlaceOf(exponents) * slot;
            int sign = coefficient.Sign;
            Array.Clear(bytes);
            BigInteger.Abs(coefficient).TryWriteBytes(bytes, out int written, isUnsigned: true);
            for (int i = 0, bit = 0; i < slot && bit < 8 * written; i++, bit += digitBits)
            {
                long word = BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(bit / 8));
                digits[start + i] = sign * ((word >> (bit % 8)) & DigitMask);
            }
        }

        return digits;
    }

    // Writes two's complement: after the last digit the carry runs on, and ends as the sign.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BigInteger Carry(ReadOnlySpan<double> digits, Span<byte> bytes)
    {
        long carry = 0;
        int written = 0;

        // The bits that do not yet fill a byte, and how many they are.
        long pending = 0;
        int held = 0;
        for (int i = 0; written <= bytes.Length - sizeof(long); i++)
        {
            carry += i < digits.Length ? double.ConvertToIntegerNative<long>(digits[i]) : 0;
            pending |= (carry & DigitMask) << held;
            carry >>= digitBits;
            held += digitBits;
            BinaryPrimitives.WriteInt64LittleEndian(bytes[written..], pending);
            written += held >> 3;
            pending >>= held & ~7;
            held &= 7;
        }

        return new BigInteger(bytes[..written]);
    }
}
