namespace Multistage.Algebra;

/// <summary>Expressions that are printed side by side, and so share one list of named parts.</summary>
internal sealed class Together : Expr
{
    private Together(Expr[] members)
        : base(',', members) { }

    /// <summary>The same expressions, with parts renamed so that a name means one thing in all of them.</summary>
    public static Expr[] WithDistinctNames(Expr[] members) =>
        Definition.WithDistinctNames(new Together(members)).Operands;

    internal override Expr With(Expr[] operands) => new Together(operands);
}
