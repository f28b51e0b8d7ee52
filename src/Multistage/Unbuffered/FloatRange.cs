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
        return holds || options.Method <= Method.Exact
            ? holds
            : throw new InputException(
                "load",
                $"must be 0 or at least {new Real(Real.Smallest)} in floats; the exact method takes any"
            );
    }

    /// <summary>Blocking is lost over offered messages, so its digits are gone once the losses underflow.</summary>
    public static Analysis Noted(Expr offered, Analysis analysis) =>
        offered.ToDouble() is > 0 and < FewMessages and var messages
        && analysis.Blocking.Value * messages < Real.Smallest
            ? analysis with
            {
                Blocking = Quantity.Float(0),
                Notes =
                [
                    $"Blocking is below {Rounding.ToDecimal(Rounding.ToFraction(2 * Real.Smallest / messages), 1)} and is given as 0, "
                        + "because the losses underflow in floats.",
                ],
            }
            : analysis;
}
