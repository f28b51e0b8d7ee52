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
    private readonly int slot;
    private readonly double places;

    /// <summary>Plans the product of two polynomials, which will have these <paramref name="degrees"/>.</summary>
    public DenseProduct(Polynomial left, Polynomial right, int[] degrees)
    {
        this.degrees = degrees;
        double fewerTerms = Math.Min(left.Terms.Length, right.Terms.Length);
        digitBits = Convolution.ResultBits / 2;
        while (
            (2 * digitBits) + Math.Log2(fewerTerms * Digits(Math.Min(left.Bits, right.Bits))) > Convolution.ResultBits
        )
        {
            digitBits--;
        }

        slot = Digits(left.Bits) + Digits(right.Bits) - 1;
        places = degrees.Aggregate(1.0, (size, degree) => size * (degree + 1));
    }

    /// <summary>The cost, as <see cref="Effort"/> counts it.</summary>
    public double Steps =>
        places * slot is <= Convolution.Longest and var length
            ? StepsToStart + (places * Effort.PerTerm) + (StepsPerButterfly * length * Math.Log2(length))
            : double.PositiveInfinity;

    public IEnumerable<Term> Multiply(Term[] left, Term[] right)
    {
        double[] digits = Pack(left);
        Convolution.Multiply(digits, left == right ? digits : Pack(right));
        byte[] bytes = SlotBytes();
        for (int place = (int)places - 1; place >= 0; place--)
        {
            if (Carry(digits.AsSpan(place * slot, slot), bytes) is { IsZero: false } coefficient)
            {
                int[] exponents = new int[degrees.Length];
                for (int i = degrees.Length - 1, rest = place; i >= 0; i--)
                {
                    (rest, exponents[i]) = Math.DivRem(rest, degrees[i] + 1);
                }

                yield return new Term(exponents, coefficient);
            }
        }
    }

    // A slot, its last carry, and room to read or write a whole word at the end.
    private byte[] SlotBytes() => new byte[(slot * digitBits / 8) + (2 * sizeof(long))];

    private int Digits(long bits) => (int)((bits + digitBits - 1) / digitBits);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Pack(Term[] terms)
    {
        double[] digits = new double[
            BitOperations.RoundUpToPowerOf2((uint)Math.Max(places * slot, Convolution.Shortest))
        ];
        byte[] bytes = SlotBytes();
        foreach ((int[] exponents, BigInteger coefficient) in terms)
        {
            int place = 0;
            for (int i = 0; i < exponents.Length; i++)
            {
                place = (place * (degrees[i] + 1)) + exponents[i];
            }

            Array.Clear(bytes);
            BigInteger.Abs(coefficient).TryWriteBytes(bytes, out int written, isUnsigned: true);
            for (int bit = 0, i = 0, sign = coefficient.Sign; bit < 8 * written && i < slot; bit += digitBits, i++)
            {
                digits[(place * slot) + i] =
                    sign
                    * (
                        (BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(bit / 8)) >> (bit % 8))
                        & ((1L << digitBits) - 1)
                    );
            }
        }

        return digits;
    }

    // Writes two's complement: after the last digit the carry runs on, and ends as the sign.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BigInteger Carry(ReadOnlySpan<double> digits, Span<byte> bytes)
    {
        long carry = 0,
            pending = 0;
        int written = 0,
            held = 0;
        for (int i = 0; written <= bytes.Length - sizeof(long); i++)
        {
            carry += i < digits.Length ? double.ConvertToIntegerNative<long>(digits[i]) : 0;
            pending |= (carry & ((1L << digitBits) - 1)) << held;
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
