namespace Multistage.Algebra;

/// <summary>
/// Expands an expression in t, where a symbol is point + direction * t^power, by arithmetic on series of a fixed
/// length. A null series means that a divisor cancelled through that whole length. If <c>oneSided</c>, t is positive.
/// </summary>
internal sealed class Expansion(string name, Expr point, int direction, int power, bool oneSided)
{
    private const int LargestRepeatedPower = 64;
    private const int LongestUnnamed = 40;

    private int length;

    /// <summary>
    /// The series with every coefficient through t^order, which takes longer working series the more that cancels.
    /// </summary>
    public Laurent Through(Expr expression, int order)
    {
        Limits.Require(Math.Abs((double)order), Limits.SeriesTerms, "terms in a series");
        for (int spare = 1; spare <= Limits.SeriesTerms; spare *= 2)
        {
            length = Math.Max(order, 0) + spare;
            Laurent symbol = Constant(point) + Laurent.Monomial(direction, power, length);
            if (Expand(expression, new() { [name] = symbol }) is { } series && series.Order > order)
            {
                return series;
            }
        }

        throw Unknown("too many of its terms cancel, or it grows faster than any power");
    }

    private static Laurent? Both(Laurent? left, Laurent? right, Func<Laurent, Laurent, Laurent> combine) =>
        left is null || right is null ? null : combine(left, right);

    /// <summary>Long coefficients of a named part get names, so the result is as nested as the recurrence.</summary>
    private static Laurent? Named(Laurent? series, string stem) =>
        series is null
            ? null
            : new(
                series.Low,
                series.Terms.Select((term, i) => term.Size > LongestUnnamed ? Definition.Of($"c{i}{stem}", term) : term)
            );

    /// <summary>
    /// Powers and logarithms divide by the first coefficient: where that vanishes, the series is another.
    /// </summary>
    private static Laurent InGeneralPosition(Laurent series)
    {
        Ledger.Assume(Condition.Nonzero(series.Terms[0]));
        return series;
    }

    private LimitException Unknown(string why) => new($"no series in {name} was found: {why}");

    private Laurent Constant(Expr value) =>
        value.IsZero ? new(length + Math.Abs(power), []) : Laurent.Monomial(value, 0, length);

    private Laurent? Expand(Expr expression, Dictionary<string, Laurent> symbols) =>
        expression.Fold<Laurent?>(
            (node, of) =>
                node switch
                {
                    _ when !symbols.Keys.Any(node.Has) => Constant(node),
                    Variable variable => symbols[variable.Name],
                    Definition part => Named(of(part.Body), part.Name),
                    Sum sum => sum.Terms.Select(of).Aggregate((all, term) => Both(all, term, (a, b) => a + b)),
                    Product product => product
                        .Factors.Select(of)
                        .Aggregate(of(product.Coefficient), (all, factor) => Both(all, factor, (a, b) => a * b)),
                    Power raised when !symbols.Keys.Any(raised.Exponent.Has) => Raise(of(raised.Base), raised),
                    Power raised
                        when of(raised.Base)?.Normalised() is { Terms: [var leading, ..] }
                            && Signs.Of(leading) == SignSet.Negative => Damped(
                        Both(of(raised.Exponent), Log(of(-raised.Base)), (a, b) => a * b)
                    ),
                    Power raised => Exp(Both(of(raised.Exponent), Log(of(raised.Base)), (a, b) => a * b)),
                    Call { Function: Function.Exp } => Exp(of(node.Operands[0])),
                    Call { Function: Function.Log } => Log(of(node.Operands[0])),
                    Call { Function: Function.Binomial } => of(
                        Functions.FallingProduct(node.Operands[0], Count(node.Operands[1]))
                    ),
                    Call { Function: Function.Sum, Operands: [var term, Variable index, var first, var last] } => of(
                        Sum.Of(
                            Enumerable
                                .Range(0, Count(last - first + 1))
                                .Select(i => term.Substitute(index.Name, first + i))
                        )
                    ),
                    _ => Iterate((Call)node, of(node.Operands[2]), symbols),
                }
        );

    private int Count(Expr count) =>
        count.AsFraction is { IsInteger: true, Sign: >= 0 } whole && whole <= Limits.FoldedTerms
            ? (int)whole.Numerator
            : throw Unknown(
                $"a sum, binomial or iteration has a length that is not a number up to {Limits.Describe(Limits.FoldedTerms)}"
            );

    private Laurent? Iterate(Call call, Laurent? value, Dictionary<string, Laurent> symbols)
    {
        string bound = call.Bound!.Name;
        for (int stage = 1, count = Count(call.Operands[3]); stage <= count && value is not null; stage++)
        {
            value = Named(Expand(call.Operands[0], new(symbols) { [bound] = value }), $"{bound}_{stage}");
        }

        return value;
    }

    private Laurent? Raise(Laurent? series, Power raised)
    {
        Fraction? number = raised.Exponent.AsFraction;
        if (number is { IsInteger: true, Sign: > 0 } small && small <= LargestRepeatedPower)
        {
            return series?.Pow((int)small.Numerator);
        }

        if (series?.Normalised() is not { Terms.Length: > 0 } normal)
        {
            return number?.Sign < 0 && Canonical.IsZero(raised.Base) ? throw InputException.DivisionByZero() : null;
        }

        if (
            (normal.Low * raised.Exponent).AsFraction is not { IsInteger: true } low
            || !(low.IsZero || oneSided || number is { IsInteger: true })
        )
        {
            throw Unknown("a base tends to zero or infinity under an exponent that is not a whole number");
        }

        Limits.Require(low.Abs().ToDouble(), int.MaxValue, "powers in a series");
        return InGeneralPosition(normal).Pow(raised.Exponent, (long)low.Numerator);
    }

    private Laurent? Log(Laurent? series) =>
        series?.Normalised() is not { Terms.Length: > 0 } normal ? null
        : normal.Low == 0 ? InGeneralPosition(normal).Log()
        : throw Unknown("it needs the logarithm of a value that tends to zero or infinity");

    private Laurent? Exp(Laurent? series)
    {
        series = series?.Low < 0 ? series.Normalised() : series;
        return series is null || (series.Order <= 0 && series.Terms.Length == 0) ? null
            : series.Low < 0 ? Damped(series)
            : series.Exp(length);
    }

    /// <summary>The exponential of a series that falls without bound is smaller than every power of t.</summary>
    private Laurent? Damped(Laurent? exponent) =>
        exponent?.Normalised() is not { } normal ? null
        : oneSided && normal is { Low: < 0, Terms: [var leading, ..] } && Signs.Of(leading) == SignSet.Negative
            ? new(length, [])
        : throw Unknown("an exponential is not known to die away");
}
