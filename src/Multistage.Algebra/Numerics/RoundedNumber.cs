namespace Multistage.Algebra;

/// <summary>
/// A number that is known only to lie between two fractions. It stays in a formula as an atom, so that ball arithmetic
/// can tell what its rounding does to the outcome, through any function.
/// </summary>
/// <param name="Best">The value that is shown.</param>
/// <param name="Low">The least that it may be.</param>
/// <param name="High">The most that it may be.</param>
/// <param name="Digits">The significant digits that it was rounded to.</param>
/// <param name="Serial">Tells apart two numbers that were rounded alike, which must not cancel.</param>
internal sealed record RoundedNumber(Fraction Best, Fraction Low, Fraction High, int Digits, long Serial)
{
    public static RoundedNumber? From(Expr node)
    {
        if (node is not Call { Function: Function.Rounded })
        {
            return null;
        }

        return node.Operands is [Number serial, Number best, Number low, Number high, Number digits]
            ? new(best.Value, low.Value, high.Value, (int)digits.Value.Numerator, (long)serial.Value.Numerator)
            : null;
    }

    /// <summary>The fewest digits of any rounded number in the formula; null if it has none.</summary>
    public static int? FewestDigits(Expr formula) =>
        formula.HasRounding ? formula.Fold<int?>((node, of) => From(node)?.Digits ?? node.Operands.Min(of)) : null;

    /// <summary>The formula with each rounded number at its best value.</summary>
    public static Expr AtBest(Expr formula) =>
        formula.Fold<Expr>((node, of) => node.HasRounding ? From(node)?.Best ?? node.Map(of) : node);

    /// <summary>
    /// All that a formula without symbols may be, whatever its rounded numbers are. It may be unknown.
    /// </summary>
    public static Enclosure Span(Expr formula, int digits)
    {
        double work = 0;
        int bits = Evaluation.BitsFor(digits) + Sides.QuickBits;
        return new Tape(formula, [], withRounding: true).Enclose([], bits, ref work);
    }

    public Expr ToExpr() => new Call(Function.Rounded, Serial, Best, Low, High, Digits);
}
