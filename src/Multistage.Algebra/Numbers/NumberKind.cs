namespace Multistage.Algebra;

/// <summary>What the values of an <see cref="IScalar{T}"/> are, which sets what arithmetic on them costs.</summary>
internal enum NumberKind
{
    /// <summary>Rounded, and of a fixed size.</summary>
    Floats,

    /// <summary>Exact, and longer with every operation.</summary>
    Fractions,

    /// <summary>Exact, with symbols.</summary>
    Formulas,
}
