namespace Multistage.Unbuffered;

/// <summary>Keeps loads so light that doubles underflow from passing for results.</summary>
internal static class FloatRange
{
    // With fewer messages offered in a cycle, the losses underflow well before their share does.
    private const double FewMessages = 1e-12;

    /// <summary>Whether floats can hold these loads, which are numbers.</summary>
    /// <exception cref="InputException">They cannot, and the method that was asked for needs them to.</exception>
    public static bool Holds(IEnumerable<Expr> loads, SolveOptions options)
    {
        bool holds = loads.Distinct().All(load => load.IsZero || load.ToDouble() >= Real.Smallest);
        bool mayBeExact = options.Method is Method.Auto or Method.Exact;
        if (!holds && !mayBeExact)
        {
            throw new InputException(
                "load",
                $"must be 0 or at least {new Real(Real.Smallest)} in floats; the exact method takes any"
            );
        }

        return holds;
    }

    /// <summary>Blocking is lost over offered messages, so its digits are gone once the losses underflow.</summary>
    public static Analysis Noted(Expr offered, Analysis analysis)
    {
        double messages = offered.ToDouble();
        bool underflows = messages is > 0 and < FewMessages && analysis.Blocking.Value * messages < Real.Smallest;
        if (!underflows)
        {
            return analysis;
        }

        string bound = Rounding.ToDecimal(Rounding.ToFraction(2 * Real.Smallest / messages), 1);
        return analysis with
        {
            Blocking = Quantity.Float(0),
            Notes = [$"Blocking is below {bound} and is given as 0, because the losses underflow in floats."],
        };
    }
}
