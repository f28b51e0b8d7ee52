namespace Multistage.Derivations;

/// <summary>The script's functions on formulas.</summary>
internal static class AlgebraFunctions
{
    private const int UsualDigits = 15,
        HighestOrder = 1000;

    public static Builtin[] All() =>
        [
            new("exp(x)", a => Expr.Exp(a[0])),
            new("log(x)", a => Arithmetic.Log(a[0])),
            new("sqrt(x)", a => Arithmetic.Raise(a[0], Fraction.Of(1, 2), Method.Exact)),
            new("binomial(n, k)", a => Arithmetic.Binomial(a[0], a.Counting(1))),
            new("expand(x)", a => a.Any(0).Map(x => x.Expand())),
            new("factor(x)", a => a.Any(0).Map(x => x.Factor())),
            new("simplify(x)", a => a.Any(0).Map(x => x.Simplify())),
            new("substitute(x, name, value)", a =>
                WithBinder(a, a.Binding(a.Name(1)), binder => binder.Substituted(a[2]))
            ),
            new("derivative(x, name, order?)", Derivative),
            new("series(x, name, point?, order)", Series),
            new("limit(x, name, point)", Limit),
            new("sum(term, name, first, last)", a => Summation.Of(a)),
            new("iterate(step, name?, start, count)", Iteration.Of),
            new("numeric(x, digits?)", Numeric),
        ];

    private static Value WithBinder(Arguments a, Binder binder, Func<Binder, Value> work)
    {
        Value result = work(binder);
        binder.NoteNamesake(a.Call.Name);
        return result;
    }

    private static Value Derivative(Arguments a)
    {
        int order = a.Count > 2 ? a.Whole(2, 0, HighestOrder) : 1;
        return WithBinder(a, a.Binding(a.Name(1)), binder => binder.Leave(() =>
            {
                Ledger.Enter(binder.General.Conditions);
                binder.NoteCount(a.Call.Name);
                return Enumerable
                    .Range(0, order)
                    .Aggregate(binder.Formula, (lower, _) => lower.Derivative(binder.Symbol.Name).Simplify());
            }));
    }

    private static Value Series(Arguments a)
    {
        Expr point = a.Count > 3 ? a[2] : 0;
        int order = a.Whole(a.Count - 1, 0, HighestOrder);
        return WithBinder(a, a.Binding(a.Name(1), point), binder =>
        {
            if (binder.Outside is Variable symbol && point.Has(symbol.Name) && a.Scope.Locals.IsEmpty)
            {
                throw new InputException($"the point must not depend on {symbol}");
            }

            // A series is a polynomial, which needs the formula only near its point.
            RequireNear(a, binder, point);
            return binder.Leave(() => binder.Formula.Series(binder.Symbol.Name, point, order));
        });
    }

    private static Value Limit(Arguments a)
    {
        if (a.Any(2) is InfinityValue infinity)
        {
            return WithBinder(a, a.Binding(a.Name(1)), binder => LimitAtInfinity(binder, infinity.Sign));
        }

        Expr point = a[2];
        return WithBinder(a, a.Binding(a.Name(1), point), binder =>
        {
            RequireNear(a, binder, point);
            return binder.Formula.Limit(binder.Symbol.Name, point).Simplify();
        });
    }

    private static void RequireNear(Arguments a, Binder binder, Expr point)
    {
        binder.Require(condition => BoundConditions.Near(condition, binder.Symbol, point));
        binder.NoteCount(a.Call.Name);
    }

    private static Expr LimitAtInfinity(Binder binder, int sign)
    {
        Variable x = binder.Symbol;
        binder.Require(condition =>
            BoundConditions.Eventually(
                condition.Symbols.Contains(x.Name) ? condition.At(x.Name, sign * x) : condition,
                x
            )
        );
        return binder.Formula.Substitute(x.Name, sign * x).LimitAtInfinity(x.Name).Simplify();
    }

    private static Value Numeric(Arguments a)
    {
        int digits = a.Count > 1 ? a.Whole(1, 1, Limits.PrintedDigits) : UsualDigits;
        Expr value = a[0];
        if (value.Symbols.Count > 0)
        {
            throw new InputException($"numeric needs a value for {string.Join(", ", value.Symbols)}: use substitute");
        }

        return a.Interpreter.Roundings.Round(value, digits);
    }
}
