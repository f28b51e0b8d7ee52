namespace Multistage.Algebra;

/// <summary>
/// The derivative of a named part is a named part, so that of a recurrence is a recurrence of the same length.
/// </summary>
internal static class Differentiation
{
    public static Expr Of(Expr expression, string name) =>
        expression.Fold<Expr>(
            (node, slope) =>
                !node.Has(name)
                    ? 0
                    : node switch
                    {
                        Definition part => Definition.Of("d" + part.Name, slope(part.Body)),
                        Sum sum => Sum.Of(sum.Terms.Select(slope)),
                        Product product => Sum.Of(
                            product.Factors.Select(
                                (factor, i) =>
                                    Product.Of([
                                        product.Coefficient,
                                        slope(factor),
                                        .. product.Factors[..i],
                                        .. product.Factors[(i + 1)..],
                                    ])
                            )
                        ),
                        Power power when !power.Exponent.Has(name) => power.Exponent
                            * power.Base.Pow(power.Exponent - 1)
                            * slope(power.Base),
                        Power power => power
                            * (
                                (slope(power.Exponent) * Expr.Log(power.Base))
                                + (power.Exponent * slope(power.Base) / power.Base)
                            ),
                        Call { Function: Function.Exp } => node * slope(node.Operands[0]),
                        Call { Function: Function.Log } => slope(node.Operands[0]) / node.Operands[0],
                        Call call => OfCounted(call, name, slope),
                        _ => 1,
                    }
        );

    private static Expr OfCounted(Call call, string name, Func<Expr, Expr> slope)
    {
        Expr[] operands = call.Operands;
        if (operands[^1].Has(name) || (call.Function == Function.Sum && operands[2].Has(name)))
        {
            throw new InputException($"{call.Name} has no derivative by {name}, which must be a whole number there");
        }

        return call.Function switch
        {
            Function.Sum => call.With([slope(operands[0]), .. operands[1..]]),
            Function.Binomial => slope(operands[0]) * BinomialSlope(operands[0], operands[1]),
            _ => throw new LimitException(
                $"iterate can be differentiated by {name} only when it unrolls: give it a smaller whole count"
            ),
        };
    }

    /// <summary>The coefficient of z^k in (1 + z)^n log(1 + z).</summary>
    private static Expr BinomialSlope(Expr n, Expr k)
    {
        Variable j = Substitution.Fresh("j", n, k);
        return Expr.Summation(((Expr)(-1)).Pow(j - 1) * Expr.Binomial(n, k - j) / j, j.Name, 1, k);
    }
}
