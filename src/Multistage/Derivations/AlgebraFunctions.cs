namespace Multistage.Derivations;

/// <summary>The script's functions on formulas.</summary>
internal static class AlgebraFunctions
{
    private const int UsualDigits = 15;
    private const int HighestOrder = 1000;

    public static Builtin[] All() =>
        [
            new("exp(x)", a => Expr.Exp(a[0])),
            new("log(x)", a => Arithmetic.Log(a[0])),
            new("sqrt(x)", a => Arithmetic.Raise(a[0], Fraction.Of(1, 2), Method.Exact)),
            new("binomial(n, k)", a => Arithmetic.Binomial(a[0], a.Counting(1))),
            new("expand(x)", a => a.Any(0).Map(x => x.Expand())),
            new("factor(x)", a => a.Any(0).Map(x => x.Factor())),
            new("simplify(x)", a => a.Any(0).Map(x => x.Simplify())),
            new("substitute(x, name, value)", Substitute),
            new("derivative(x, name, order?)", Derivative),
            new("series(x, name, point?, order)", Series),
            new("limit(x, name, point)", Limit),
            new("sum(term, name, first, last)", a => Summation.Of(a)),
            new("iterate(step, name?, start, count)", Iteration.Of),
            new("numeric(x, digits?)", Numeric),
        ];

    private static Value Substitute(Arguments a)
    {
        Binder binder = a.Binding(a.Name(1));
        Value result = binder.Substituted(a[2]);
        binder.NoteNamesake(a.Call.Name);
        return result;
    }

    private static Value Derivative(Arguments a)
    {
        int order = a.Has(2) ? a.Whole(2, least: 0, most: HighestOrder) : 1;
        Binder binder = a.Binding(a.Name(1));
        Value result = binder.Leave(Differentiate);
        binder.NoteNamesake(a.Call.Name);
        return result;

        Expr Differentiate()
        {
            Ledger.Enter(binder.General.Conditions);
            binder.NoteCount(a.Call.Name);
            Expr formula = binder.Formula;
            for (int done = 0; done < order; done++)
            {
                formula = formula.Derivative(binder.Symbol.Name).Simplify();
            }

            return formula;
        }
    }

    private static Value Series(Arguments a)
    {
        bool hasPoint = a.Count == 4;
        Expr point = hasPoint ? a[2] : 0;
        int order = a.Whole(a.Count - 1, least: 0, most: HighestOrder);
        Binder binder = a.Binding(a.Name(1), point);
        if (binder.Outside is Variable symbol && point.Has(symbol.Name) && a.Scope.Locals.IsEmpty)
        {
            throw new InputException($"the point must not depend on {symbol}");
        }

        // A series is a polynomial, which needs the formula only near its point.
        RequireNear(a, binder, point);
        Value result = binder.Leave(() => binder.Formula.Series(binder.Symbol.Name, point, order));
        binder.NoteNamesake(a.Call.Name);
        return result;
    }

    private static Value Limit(Arguments a) =>
        a.Any(2) is InfinityValue infinity ? LimitAtInfinity(a, infinity.Sign) : LimitAt(a, point: a[2]);

    private static Expr LimitAt(Arguments a, Expr point)
    {
        Binder binder = a.Binding(a.Name(1), point);
        RequireNear(a, binder, point);
        Expr limit = binder.Formula.Limit(binder.Symbol.Name, point).Simplify();
        binder.NoteNamesake(a.Call.Name);
        return limit;
    }

    private static void RequireNear(Arguments a, Binder binder, Expr point)
    {
        binder.Require(condition => BoundConditions.Near(condition, binder.Symbol, point));
        binder.NoteCount(a.Call.Name);
    }

    private static Expr LimitAtInfinity(Arguments a, int sign)
    {
        Binder binder = a.Binding(a.Name(1));
        Variable x = binder.Symbol;
        binder.Require(condition => BoundConditions.Eventually(condition.Turned(x, sign), x));
        Expr limit = binder.Formula.Substitute(x.Name, sign * x).LimitAtInfinity(x.Name).Simplify();
        binder.NoteNamesake(a.Call.Name);
        return limit;
    }

    private static Value Numeric(Arguments a)
    {
        int digits = a.Has(1) ? a.Whole(1, least: 1, most: Limits.PrintedDigits) : UsualDigits;
        Expr value = a[0];
        if (value.Symbols.Count > 0)
        {
            throw new InputException($"numeric needs a value for {string.Join(", ", value.Symbols)}: use substitute");
        }

        return a.Interpreter.Roundings.Round(value, digits);
    }
}
