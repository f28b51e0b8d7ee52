using System.Numerics;

namespace Multistage.Algebra;

/// <summary>Sets an expression on one line and measures it. Named parts print as their names.</summary>
internal sealed class LatexPrinter(bool inScript = false)
{
    private readonly Dictionary<Expr, Box> known = [];
    private readonly Dictionary<BigInteger, Box> integers = [];
    private LatexPrinter? scripts;

    /// <summary>The printer for exponents and limits, where a quotient is written with a slash.</summary>
    public LatexPrinter Scripts => inScript ? this : scripts ??= new LatexPrinter(inScript: true);

    /// <summary>As in plain syntax, except that e^x is a power and a summation sign reaches as far as it can.</summary>
    public static Priority PriorityOf(Expr expression) =>
        expression switch
        {
            Call { Function: Function.Sum or Function.Iterate } => Priority.Product,
            Call { Function: Function.Exp or Function.Log } => Priority.Power,
            _ => Notation.PriorityOf(expression),
        };

    /// <summary>The terms of a sum, or the one term of anything else, each with the sign that goes before it.</summary>
    public static IEnumerable<(Box Sign, Quotient Term)> SignedTerms(Expr expression) =>
        (expression is Sum sum ? Notation.Terms(sum) : [expression])
            .Select(Notation.Split)
            .Select(
                (term, index) =>
                    (
                        index == 0 ? (term.Negative ? Box.Negation : Box.Empty)
                        : term.Negative ? Box.Minus
                        : Box.Plus,
                        term
                    )
            );

    public Box Print(Expr expression, Priority place = Priority.Sum)
    {
        if (!known.TryGetValue(expression, out Box box))
        {
            known[expression] = box = Bare(expression);
        }

        return PriorityOf(expression) < place ? box.Bracketed() : box;
    }

    public Box Integer(BigInteger value) =>
        integers.TryGetValue(value, out Box box) ? box : integers[value] = Box.Digits(DecimalDigits.Of(value));

    /// <summary>A term without its sign.</summary>
    public Box Term(Quotient term)
    {
        int below = term.Below.Count + (term.Bottom.IsOne ? 0 : 1);
        if (below == 0)
        {
            return Factors(term.Top, term.Above, Priority.Product);
        }

        Priority alone = inScript ? Priority.Power : Priority.Sum;
        Box top = Factors(term.Top, term.Above, alone),
            bottom = Factors(term.Bottom, term.Below, alone);
        if (inScript)
        {
            return top + Box.Digits("/") + (below > 1 ? bottom.Bracketed() : bottom);
        }

        // Fractions do not pile up over a mere number: it goes in front, under the coefficient.
        return term.Below.Count == 0 && top.IsTall
            ? Box.Over(Integer(term.Top), bottom) + AfterFraction(Factors(1, term.Above, Priority.Power))
            : Box.Over(top, bottom);
    }

    /// <summary>The sign of a summation, with its limits.</summary>
    public Box Summation(Call sum)
    {
        const double SignWidth = 1.8,
            SignHeight = 3;
        Box from = Scripts.Print(sum.Operands[1]) + new Box("=", 0.8) + Scripts.Print(sum.Operands[2]),
            to = Scripts.Print(sum.Operands[3]);
        return new Box($@"\sum_{{{from.Tex}}}^{{{to.Tex}}} ", SignWidth + Math.Max(from.Width, to.Width), SignHeight);
    }

    /// <summary>Words need a space between them, and digits a dot before them.</summary>
    private static Box Between(Box left, Box right) =>
        char.IsAsciiDigit(right.Tex[0]) ? Box.Dot
        : IsWord(left) || IsWord(right) ? Box.ThinSpace
        : new Box(" ", Box.ThinSpace.Width);

    private static Box AfterFraction(Box factors) => char.IsAsciiDigit(factors.Tex[0]) ? Box.Dot + factors : factors;

    private static bool IsWord(Box box) =>
        box.Tex.StartsWith(@"\mathrm", StringComparison.Ordinal)
        || box.Tex.StartsWith(@"\text", StringComparison.Ordinal);

    private Box Bare(Expr expression) =>
        expression switch
        {
            Variable variable => LatexText.Name(variable.Name),
            Definition definition => LatexText.Name(definition.Name),
            Call call => Apply(call),
            Power power when power.Exponent.AsFraction == Fraction.Of(1, 2) && Print(power.Base) is var radicand =>
                new Box($@"\sqrt{{{radicand.Tex}}}", radicand.Width + 1.1, radicand.Height + 0.3),
            Power power when Notation.PriorityOf(power) == Priority.Power => Print(power.Base, Priority.Atom)
                .Raised(Scripts.Print(power.Exponent), inScript),
            _ => Box.Concat([.. SignedTerms(expression).Select(signed => signed.Sign + Term(signed.Term))]),
        };

    private Box Apply(Call call)
    {
        Expr[] operands = call.Operands;
        Box e = LatexText.Upright("e");
        return call.Function switch
        {
            Function.Exp => operands[0].AsFraction == 1 ? e : e.Raised(Scripts.Print(operands[0]), inScript),
            Function.Log => new Box(@"\ln", 1.2) + Print(operands[0]).Bracketed(),
            Function.Binomial => Box.Stack(@"\binom", Print(operands[0]), Print(operands[1]), 1.9),
            Function.Sum => Summation(call) + Print(operands[0], Priority.Product),
            Function.Iterate => (Print(operands[1]) + new Box(@" \mapsto ", 1.6) + Print(operands[0]))
                .Bracketed()
                .Raised(new Box(@"\circ ", 0.6) + Scripts.Print(operands[3], Priority.Power), inScript)
                + Print(operands[2]).Bracketed(),
            _ => LatexText.Upright(call.Name)
                + Box.Concat([.. operands.Select((operand, i) => (i == 0 ? Box.Empty : Box.Comma) + Print(operand))])
                    .Bracketed(),
        };
    }

    /// <summary>A factor that stands by itself needs only the priority <paramref name="alone"/>.</summary>
    private Box Factors(BigInteger number, List<Expr> factors, Priority alone)
    {
        if (number.IsOne && factors is [var only])
        {
            return Print(only, alone);
        }

        Box[] boxes =
        [
            .. number.IsOne && factors.Count > 0 ? [] : (Box[])[Integer(number)],
            .. factors.Select(f => Print(f, Priority.Power)),
        ];
        return Box.Concat([.. boxes.Select((box, i) => i == 0 ? box : Between(boxes[i - 1], box) + box)]);
    }
}
