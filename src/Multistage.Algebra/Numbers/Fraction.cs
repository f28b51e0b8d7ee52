using System.Globalization;
using System.Numerics;
using Rationals;

namespace Multistage.Algebra;

/// <summary>
/// An exact fraction of any size, always in lowest terms with a positive denominator. The default is zero; equality is
/// by value.
/// </summary>
public readonly struct Fraction : IScalar<Fraction>, IEquatable<Fraction>, IComparable<Fraction>
{
    // Rational does what keeps lowest terms by itself: powers, reciprocals and floors. It would reduce sums and
    // products only afterwards, by one long gcd, and is slower to compare, so those are written here. Its default is
    // 0/0.
    private readonly Rational value;

    private Fraction(BigInteger numerator, BigInteger denominator) => value = new Rational(numerator, denominator);

    /// <summary>The numerator, which carries the sign.</summary>
    public BigInteger Numerator => value.Numerator;

    /// <summary>The denominator, at least 1.</summary>
    public BigInteger Denominator => value.Denominator.IsZero ? BigInteger.One : value.Denominator;

    /// <summary>-1, 0 or 1.</summary>
    public int Sign => Numerator.Sign;

    /// <inheritdoc/>
    public bool IsZero => Numerator.IsZero;

    /// <summary>Whether the denominator is 1.</summary>
    public bool IsInteger => Denominator.IsOne;

    /// <summary>
    /// The length of the longer part, for pricing work. It is that of two's complement, where -2^k is a bit shorter
    /// than 2^k.
    /// </summary>
    internal long Bits => Math.Max(Numerator.GetBitLength(), Denominator.GetBitLength());

    /// <summary>
    /// The bits that each factor adds to a power of this, at least: log2 of the larger part, rounded down.
    /// </summary>
    internal long BitsPerFactor => Abs().Bits - 1;

    /// <inheritdoc/>
    public static implicit operator Fraction(long value) => new(value, BigInteger.One);

    /// <summary>The same number.</summary>
    public static implicit operator Fraction(BigInteger value) => new(value, BigInteger.One);

    /// <summary>The same number, reduced.</summary>
    public static implicit operator Fraction(Rational value) => Of(value.Numerator, value.Denominator);

    /// <summary>The same number.</summary>
    public static implicit operator Rational(Fraction value) => new(value.Numerator, value.Denominator);

    /// <inheritdoc/>
    public static Fraction operator +(Fraction left, Fraction right)
    {
        // Henrici's method: only a factor that both denominators share can cancel.
        BigInteger shared = Integers.Gcd(left.Denominator, right.Denominator);
        BigInteger leftRest = Integers.ExactQuotient(left.Denominator, shared);
        BigInteger rightRest = Integers.ExactQuotient(right.Denominator, shared);
        BigInteger sum = (left.Numerator * rightRest) + (right.Numerator * leftRest);
        BigInteger cancelled = Integers.Gcd(sum, shared);
        BigInteger denominator = leftRest * Integers.ExactQuotient(right.Denominator, cancelled);
        return new(Integers.ExactQuotient(sum, cancelled), denominator);
    }

    /// <summary>The negative.</summary>
    public static Fraction operator -(Fraction value) => new(-value.Numerator, value.Denominator);

    /// <inheritdoc/>
    public static Fraction operator -(Fraction left, Fraction right) => left + -right;

    /// <inheritdoc/>
    public static Fraction operator *(Fraction left, Fraction right)
    {
        // Cancelling crosswise first keeps both gcds short.
        Fraction first = Of(left.Numerator, right.Denominator);
        Fraction second = Of(right.Numerator, left.Denominator);
        return new(first.Numerator * second.Numerator, first.Denominator * second.Denominator);
    }

    /// <summary>The quotient.</summary>
    /// <exception cref="InputException">The divisor is zero.</exception>
    public static Fraction operator /(Fraction left, Fraction right) => left * right.Reciprocal();

    /// <summary>Compares by value.</summary>
    public static bool operator ==(Fraction left, Fraction right) => left.Equals(right);

    /// <summary>Compares by value.</summary>
    public static bool operator !=(Fraction left, Fraction right) => !left.Equals(right);

    /// <summary>Compares by value.</summary>
    public static bool operator <(Fraction left, Fraction right) => left.CompareTo(right) < 0;

    /// <summary>Compares by value.</summary>
    public static bool operator <=(Fraction left, Fraction right) => left.CompareTo(right) <= 0;

    /// <summary>Compares by value.</summary>
    public static bool operator >(Fraction left, Fraction right) => left.CompareTo(right) > 0;

    /// <summary>Compares by value.</summary>
    public static bool operator >=(Fraction left, Fraction right) => left.CompareTo(right) >= 0;

    /// <summary>The fraction numerator/denominator in lowest terms.</summary>
    /// <exception cref="InputException">The denominator is zero.</exception>
    public static Fraction Of(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero)
        {
            throw InputException.DivisionByZero();
        }

        if (denominator.Sign < 0)
        {
            return Of(-numerator, -denominator);
        }

        BigInteger shared = Integers.Gcd(numerator, denominator);
        return new(Integers.ExactQuotient(numerator, shared), Integers.ExactQuotient(denominator, shared));
    }

    /// <summary>Reads <c>1/2</c>, <c>0.1</c> (exactly 1/10), <c>1e-3</c> or <c>50%</c>, in any culture.</summary>
    /// <exception cref="InputException">The text is no such number.</exception>
    public static Fraction Parse(string text)
    {
        if (!NumberText.TryParse(text, out Fraction number))
        {
            throw new InputException($"'{text}' is not a number such as 1/2, 0.1, 1e-3 or 50%");
        }

        return number;
    }

    /// <inheritdoc/>
    static Fraction IScalar<Fraction>.From(Fraction value) => value;

    static Expr IScalar<Fraction>.AsExpr(Fraction value) => value;

    /// <inheritdoc/>
    /// <exception cref="LimitException">The result would be too long.</exception>
    public Fraction Pow(int exponent)
    {
        Limits.Require(BitsPerFactor * Math.Abs((double)exponent), Limits.NumberBits, "bits in a power");
        return exponent switch
        {
            int.MinValue => Pow(exponent / 2).Pow(2), // Its negative is no int.
            < 0 => Reciprocal().Pow(-exponent),
            _ => OfCoprime(Rational.Pow(this, exponent)),
        };
    }

    /// <summary>The nearest double, ties to even, at any magnitude.</summary>
    public double ToDouble() => Rounding.ToDouble(Numerator, Denominator);

    /// <inheritdoc/>
    public int CompareTo(Fraction other) => (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    /// <inheritdoc/>
    public bool Equals(Fraction other) => Numerator == other.Numerator && Denominator == other.Denominator;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Fraction other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Numerator, Denominator);

    /// <summary><c>-3/4</c>, or <c>5</c> for a whole number, in any culture.</summary>
    public override string ToString()
    {
        string top = Numerator.ToString(CultureInfo.InvariantCulture);
        return IsInteger ? top : top + "/" + Denominator.ToString(CultureInfo.InvariantCulture);
    }

    internal Fraction Abs() => Sign < 0 ? -this : this;

    internal BigInteger Floor() => ((Rational)this).WholePart;

    // Rational may leave the sign in the denominator.
    private static Fraction OfCoprime(Rational value) =>
        value.Denominator.Sign < 0
            ? new(-value.Numerator, -value.Denominator)
            : new(value.Numerator, value.Denominator);

    private Fraction Reciprocal()
    {
        if (IsZero)
        {
            throw InputException.DivisionByZero();
        }

        return OfCoprime(Rational.Invert(value));
    }
}
