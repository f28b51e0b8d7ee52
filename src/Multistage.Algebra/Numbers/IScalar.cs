using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// What a formula needs of its numbers. Written once over this, it runs on floats, fractions and expressions.
/// </summary>
/// <typeparam name="T">The number type itself.</typeparam>
public interface IScalar<T>
    : IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>,
        IDivisionOperators<T, T, T>
    where T : IScalar<T>
{
    /// <summary>Whether this is zero as written; an expression is not simplified to find out.</summary>
    bool IsZero { get; }

    /// <summary>The nearest value of this type.</summary>
    static abstract implicit operator T(long value);

    /// <summary>The nearest value of this type.</summary>
    static abstract T From(Fraction value);

    /// <summary>What the values are, for pricing work.</summary>
    internal static virtual NumberKind Kind => NumberKind.Fractions;

    /// <summary>
    /// Whether a value is rounded and below a bound. Formulas ask this where a float needs another route than an exact
    /// number, which loses nothing to cancellation or underflow.
    /// </summary>
    internal static virtual bool IsRoundedBelow(T value, double bound) => false;

    /// <summary>Whether a value is rounded and has left the range in which it keeps its digits.</summary>
    internal static virtual bool IsOutOfRange(T value) => false;

    /// <summary>A rounded value as the double that it is; null for an exact one.</summary>
    internal static virtual double? AsFloat(T value) => null;

    /// <summary>An exact value as an expression. Every type that is not rounded must give this.</summary>
    internal static virtual Expr AsExpr(T value) =>
        throw new NotSupportedException($"the number type must be Real, Fraction or Expr, not {typeof(T).Name}");

    /// <summary>This to a whole power; x^0 is 1 for every x.</summary>
    T Pow(int exponent);
}
