namespace Multistage.Algebra;

public abstract partial class Expr
{
    /// <summary>The nearest double to the exact value, however much cancels on the way.</summary>
    /// <exception cref="InputException">A symbol is left, or the value is undefined.</exception>
    /// <exception cref="LimitException">The digits could not be made certain within the limits.</exception>
    public double ToDouble() => AsFraction?.ToDouble() ?? Evaluation.ToDouble(new Tape(this, []), []);

    /// <summary>
    /// The value correctly rounded to this many significant digits, without trailing zeros: 0.914, 2.5e-13.
    /// </summary>
    /// <exception cref="InputException">A symbol is left, the value is undefined, or no digit is asked for.</exception>
    /// <exception cref="LimitException">
    /// The digits are too many, or could not be made certain within the limits.
    /// </exception>
    public string ToDecimal(int digits)
    {
        Limits.Require(digits, Limits.PrintedDigits, "digits to print");
        if (digits < 1)
        {
            throw new InputException("digits", "must be at least 1");
        }

        return this is Number number ? Rounding.ToDecimal(number.Value, digits) : Evaluation.ToDecimal(this, digits);
    }

    /// <summary>
    /// A function of these symbols over doubles. It uses more precision only at points where doubles would lose digits.
    /// </summary>
    /// <exception cref="InputException">A symbol is missing from the list or is in it twice.</exception>
    public Formula Compile(params string[] symbols) => new CompiledFormula(this, symbols).Evaluate;

    /// <summary>A fraction whose relative error is at most 10^-digits.</summary>
    internal Fraction Approximate(int digits) => Evaluation.Approximate(this, digits);
}
