namespace Multistage.Algebra;

/// <summary>An exact number as an expression.</summary>
internal sealed class Number(Fraction value) : Expr(value.GetHashCode())
{
    public Fraction Value => value;

    internal override Expr With(Expr[] operands) => this;

    private protected override bool SameHead(Expr other) => other is Number number && number.Value == value;
}
