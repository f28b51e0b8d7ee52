namespace Multistage.Derivations;

/// <summary>A load-dependent center of a script: a function's values for 1, 2, ... customers.</summary>
/// <param name="Rates">At their best values, if they are rounded.</param>
/// <param name="RelativeError">The most by which rounding may have moved one.</param>
/// <param name="Digits">The fewest that one was rounded to; null if all are exact.</param>
internal sealed record ServerRates(Expr[] Rates, Fraction RelativeError, int? Digits) : Value
{
    public override string Kind => "a function";

    public static ServerRates Of(FunctionValue function, Syntax place, long customers, Arguments a)
    {
        Limits.Require(customers, Limits.RatedCustomers, "customers for a center whose rate is a function");
        Expr[] rates = [.. Enumerable.Range(1, (int)Math.Max(1, customers)).Select(Rate)];
        Expr[] rounded = Array.FindAll(rates, rate => rate.HasRounding);
        return new(
            Array.ConvertAll(rates, RoundedNumber.AtBest),
            rounded.Select(Spread).DefaultIfEmpty(0).Max(),
            rounded.Min(RoundedNumber.FewestDigits)
        );

        Expr Rate(int n)
        {
            Expr rate = a.Interpreter.Scalar(a.Interpreter.Apply(function, a.Scope, (Expr)n), place);
            Expr best = Guard.Positive(RoundedNumber.AtBest(rate), $"the rate with {n} customers");
            if (best is not Number)
            {
                Ledger.Assume(Condition.Of(best, Demand.Above, 0) with { IsDomain = true });
            }

            return rate;
        }
    }

    /// <summary>
    /// The result, give or take what rounded rates can do to it. Each state's weight holds up to N rates, and a result
    /// is a ratio of ratios of their sums, so it moves by a factor within exp(x) &lt; 1/(1 - x), for x = 4 N e/(1 - e).
    /// </summary>
    public static Expr WithRounding(Expr result, ServerRates[] servers, Roundings roundings)
    {
        if (servers.Min(server => server.Digits) is not { } digits)
        {
            return result;
        }

        if (result.Symbols.Count > 0)
        {
            throw Presenter.RoundedClosedForm();
        }

        Fraction error = servers.Max(server => server.RelativeError);
        Fraction drift = 4 * servers[0].Rates.Length * error;
        if (drift + error >= 1)
        {
            throw Roundings.NothingKnown();
        }

        return result + roundings.GiveOrTake(RoundedNumber.AtBest(result) * (drift / (1 - error - drift)), digits);
    }

    private static Fraction Spread(Expr rate)
    {
        if (rate.Symbols.Count > 0)
        {
            throw Presenter.RoundedClosedForm();
        }

        (Fraction low, Fraction high) = Roundings.Ends(rate);
        if (low <= 0)
        {
            throw Roundings.NothingKnown();
        }

        return (high - low) / low;
    }
}
