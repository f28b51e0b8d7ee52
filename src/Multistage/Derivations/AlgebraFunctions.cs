namespace Multistage.Derivations;

/// <summary>The script's functions on formulas.</summary>
internal static class AlgebraFunctions
{
    // Up to this many terms are evaluated one by one, so that a term may use its index where a whole number is needed.
    private const int LongestLoop = 10_000;

    private const int UsualDigits = 15, HighestOrder = 1000;

    public static Builtin[] All() =>
    [
        new("exp(x)", a => Expr.Exp(a[0])),
        new("log(x)", a => Expr.Log(a[0])),
        new("sqrt(x)", a => a[0].Pow(Fraction.Of(1, 2))),
        new("binomial(n, k)", a => Expr.Binomial(a[0], a[1])),
        new("expand(x)", a => Change(a.Any(0), x => x.Expand())),
        new("factor(x)", a => Change(a.Any(0), x => x.Factor())),
        new("simplify(x)", a => Change(a.Any(0), x => x.Simplify())),
        new("substitute(x, name, value)", a => Change(a.Binding(a.Name(1)).Any(0), x => x.Substitute(a.Name(1), a[2]))),
        new("derivative(x, name, order?)", a => Enumerable.Range(0, a.Count > 2 ? a.Whole(2, 0, HighestOrder) : 1)
            .Aggregate(Body(a), (x, _) => x.Derivative(a.Name(1)).Simplify())),
        new("series(x, name, point?, order)", a =>
            Body(a).Series(a.Name(1), a.Count > 3 ? a[2] : 0, a.Whole(a.Count - 1, 0, HighestOrder))),
        new("limit(x, name, point)", a =>
            (a.IsInfinity(2) ? Body(a).LimitAtInfinity(a.Name(1)) : Body(a).Limit(a.Name(1), a[2])).Simplify()),
        new("sum(term, name, first, last)", a => Summation(a)),
        new("iterate(step, name?, start, count)", Iterate),
        new("numeric(x, digits?)", Numeric),
    ];

    /// <summary>The first argument, in which the second is a symbol.</summary>
    private static Expr Body(Arguments a) => a.Binding(a.Name(1))[0];

    private static Value Change(Value value, Func<Expr, Expr> change) => value switch
    {
        ScalarValue scalar => change(scalar.Expression),
        PmfValue pmf => pmf.Load.Map(change),
        _ => throw new InputException($"expected a formula or a PMF, not {value.Kind}"),
    };

    private static Expr Summation(Arguments a)
    {
        (Expr first, Expr last) = (a[2], a[3]);
        return (first.AsFraction, last.AsFraction) is ({ IsInteger: true } from, { IsInteger: true } to) && to - from < LongestLoop
            && to >= from
            ? Sum.Of([.. Enumerable.Range(0, (int)(to - from).Numerator + 1).Select(i => a.Binding(a.Name(1), from + i)[0])])
            : Expr.Summation(Body(a), a.Name(1), first, last);
    }

    private static Value Iterate(Arguments a)
    {
        if (a.Count == 4)
        {
            return Expr.Iterate(Body(a), a.Name(1), a[2], a[3]);
        }

        FunctionValue function = a.Function(0);
        Value start = a.Any(1);
        if (start is not ScalarValue scalar)
        {
            return Enumerable.Range(0, a.Whole(2, 0, LongestLoop)).Aggregate(start, (value, _) => a.Interpreter.Apply(function, value));
        }

        // The step may hold a free symbol that is named like its parameter, by way of some other value.
        const string Placeholder = "#x";
        Expr step = (a.Interpreter.Apply(function, new Variable(Placeholder)) as ScalarValue)?.Expression
            ?? throw new InputException("a function that is iterated on a number must give a number");
        string name = Substitution.Fresh(function.Parameters[0], step).Name;
        return Expr.Iterate(step.Substitute(Placeholder, Expr.Symbol(name)), name, scalar.Expression, a[2]);
    }

    private static Value Numeric(Arguments a)
    {
        // Guard digits, so that printing does not round a second time.
        const int Guard = 10;
        int digits = a.Count > 1 ? a.Whole(1, 1, Limits.PrintedDigits) : UsualDigits;
        Expr value = a[0];
        a.Interpreter.Round(digits);
        return value.Symbols.Count > 0
            ? throw new InputException($"numeric needs a value for {string.Join(", ", value.Symbols)}: use substitute")
            : (Expr)(value.AsFraction ?? value.Approximate(Math.Min(Limits.PrintedDigits, digits + Guard)));
    }
}
