namespace Multistage.Algebra;

/// <summary>
/// Coefficient * k^Degree * (Up/Down)^k, times binomial(Top, k) if there is a top. No part depends on k.
/// </summary>
internal sealed record Summand(Expr Coefficient, int Degree, Expr Up, Expr Down, Expr? Top)
{
    private const int LargestDegree = 64;

    public Expr Ratio => Up / Down;

    private bool IsPolynomial => Top is null && Up.AsFraction == 1 && Down.AsFraction == 1;

    /// <summary>The term as a sum of such parts, or null if it is not one.</summary>
    public static Summand[]? Split(Expr term, string index) =>
        term.Fold<Summand[]?>(
            (node, of) =>
                node switch
                {
                    _ when !node.Has(index) => [Plain(node)],
                    Variable => [Plain(1) with { Degree = 1 }],
                    Definition part => of(part.Body),
                    Sum sum => sum.Terms.All(part => of(part) is not null)
                        ? Collect(sum.Terms.SelectMany(part => of(part)!))
                        : null,
                    Product product => product.Factors.Select(of).Aggregate(of(product.Coefficient), Multiply),
                    Power { Exponent: Number { Value: { IsInteger: true, Sign: > 0 } count } } power
                        when count <= LargestDegree => Enumerable
                        .Repeat(of(power.Base), (int)count.Numerator)
                        .Aggregate(Multiply),
                    Power power when !power.Base.Has(index) && !power.Base.IsZero => Exponential(
                        of(power.Exponent),
                        power.Base.Pow
                    ),
                    Call { Function: Function.Exp } => Exponential(of(node.Operands[0]), Expr.Exp),
                    Call { Function: Function.Binomial, Operands: [var top, Variable] } when !top.Has(index) =>
                    [
                        Plain(1) with
                        {
                            Top = top,
                        },
                    ],
                    _ => null,
                }
        );

    private static Summand Plain(Expr coefficient) => new(coefficient, 0, 1, 1, null);

    private static Summand[] Collect(IEnumerable<Summand> parts) =>
        [
            .. parts
                .GroupBy(part => part with { Coefficient = 1 }, part => part.Coefficient)
                .Select(like => like.Key with { Coefficient = Sum.Of(like) }),
        ];

    private static Summand[]? Multiply(Summand[]? left, Summand[]? right)
    {
        if (
            left is null
            || right is null
            || (left.Any(a => a.Top is not null) && right.Any(b => b.Top is not null))
            || left.Max(a => a.Degree) + right.Max(b => b.Degree) > LargestDegree
        )
        {
            return null;
        }

        Effort.Charge((double)Functions.StepsPerNode * left.Length * right.Length * LargestDegree);
        return Collect(
            left.SelectMany(
                _ => right,
                (a, b) =>
                    new Summand(
                        a.Coefficient * b.Coefficient,
                        a.Degree + b.Degree,
                        a.Up * b.Up,
                        a.Down * b.Down,
                        a.Top ?? b.Top
                    )
            )
        );
    }

    // A falling exponent goes below, so that q^(n - k) keeps its q for the binomial theorem.
    private static Summand[]? Exponential(Summand[]? exponent, Func<Expr, Expr> raise)
    {
        if (exponent is null || !exponent.All(part => part.IsPolynomial && part.Degree <= 1))
        {
            return null;
        }

        Expr slope = Part(1);
        Summand constant = Plain(raise(Part(0)));
        return
        [
            Product.CoefficientOf(slope).Sign < 0
                ? constant with
                {
                    Down = raise(-slope),
                }
                : constant with
                {
                    Up = raise(slope),
                },
        ];

        Expr Part(int degree) => Sum.Of(exponent.Where(part => part.Degree == degree).Select(part => part.Coefficient));
    }
}
