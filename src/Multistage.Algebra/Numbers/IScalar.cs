using System.Numerics;

namespace Multistage.Algebra;

/// <summary>What a formula needs of its numbers. Written once over this, it runs on floats, fractions and expressions.</summary>
/// <typeparam name="T">The number type itself.</typeparam>
public interface IScalar<T> :
    IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IDivisionOperators<T, T, T>
    where T : IScalar<T>
{
    /// <summary>Whether this is zero as written; an expression is not simplified to find out.</summary>
    bool IsZero { get; }

    /// <summary>The nearest value of this type.</summary>
    static abstract implicit operator T(long value);

    /// <summary>The nearest value of this type.</summary>
    static abstract T From(Fraction value);

    /// <summary>This to a whole power; x^0 is 1 for every x.</summary>
    T Pow(int exponent);
}
