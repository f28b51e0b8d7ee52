using System.Globalization;

namespace Multistage.Algebra;

/// <summary>
/// A <see cref="double"/> that generic formulas can run on. Range, rounding and equality are those of double; the
/// default is zero.
/// </summary>
/// <param name="Value">The number.</param>
public readonly record struct Real(double Value) : IScalar<Real>
{
    /// <summary>Below this, a result may have lost digits to underflow.</summary>
    internal const double Smallest = 1e-300;

    /// <inheritdoc/>
    public bool IsZero => Value == 0;

    static NumberKind IScalar<Real>.Kind => NumberKind.Floats;

    static bool IScalar<Real>.IsRoundedBelow(Real value, double bound) => value.Value < bound;

    static bool IScalar<Real>.IsOutOfRange(Real value) => !double.IsNormal(value.Value);

    static double? IScalar<Real>.AsFloat(Real value) => value.Value;

    /// <inheritdoc/>
    public static implicit operator Real(long value) => new(value);

    /// <summary>The same number.</summary>
    public static implicit operator Real(double value) => new(value);

    /// <inheritdoc/>
    public static Real operator +(Real left, Real right) => new(left.Value + right.Value);

    /// <inheritdoc/>
    public static Real operator -(Real left, Real right) => new(left.Value - right.Value);

    /// <inheritdoc/>
    public static Real operator *(Real left, Real right) => new(left.Value * right.Value);

    /// <inheritdoc/>
    public static Real operator /(Real left, Real right) => new(left.Value / right.Value);

    /// <inheritdoc/>
    public static Real From(Fraction value) => new(value.ToDouble());

    /// <inheritdoc/>
    public Real Pow(int exponent) => new(Math.Pow(Value, exponent));

    /// <summary>The shortest decimal that reads back as the same double, in any culture.</summary>
    public override string ToString() => Value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
}
