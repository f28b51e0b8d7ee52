using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Breaks mathematics into lines of at most <paramref name="width"/> ems. What fits on a line stays whole; anything
/// else is opened into smaller pieces, inside brackets of a fixed size, so that no <c>\left</c> is parted from its
/// <c>\right</c>.
/// </summary>
internal sealed class LatexLayout(double width)
{
    // Room on a line for the indent and for the signs and brackets that cling to a piece.
    private const double Indent = 2,
        Clinging = 3;
    private const double TallestPiece = 8;
    private const int DigitsInGroup = 5,
        LettersInPiece = 2;

    private static readonly Box Open = new(@"\Bigl(", 0.6),
        Close = new(@"\Bigr)", 0.6),
        Slash = new(@" \Bigm/ ", 1.4);

    private readonly LatexPrinter printer = new();

    /// <summary>The pieces between which a line may end.</summary>
    public List<Box> Pieces(Expr expression, Priority place = Priority.Sum)
    {
        if (printer.Print(expression, place) is var whole && Fits(whole))
        {
            return [whole];
        }

        List<Box> pieces = expression switch
        {
            Variable variable => Name(variable.Name),
            Definition definition => Name(definition.Name),
            Call { Function: Function.Sum } sum when Fits(printer.Summation(sum)) => Before(
                printer.Summation(sum),
                Pieces(sum.Operands[0], Priority.Product)
            ),
            Call call => Apply(call.Name, call.Operands),
            Power power when Notation.PriorityOf(power) == Priority.Power => Raise(power),
            _ => [.. LatexPrinter.SignedTerms(expression).SelectMany(signed => Before(signed.Sign, Term(signed.Term)))],
        };
        return LatexPrinter.PriorityOf(expression) < place ? Bracket(pieces) : pieces;
    }

    public List<Box> Name(string name) =>
        LatexText.Name(name) is var whole && Fits(whole)
            ? [whole]
            :
            [
                .. name.EnumerateRunes()
                    .Chunk(LettersInPiece)
                    .Select(letters => LatexText.Upright(string.Concat(letters))),
            ];

    /// <summary>A decimal such as -0.25 or 2.5e-13.</summary>
    public List<Box> Decimal(string text)
    {
        string[] parts = text.TrimStart('-').Split('e');
        List<Box> figures = Before(text.StartsWith('-') ? Box.Negation : Box.Empty, Digits(Box.Digits(parts[0])));
        return parts is [_, var power]
            ? After(figures, Box.Times + Box.Digits("10").Raised(Box.Digits(power) + new Box("", 0.3)))
            : figures;
    }

    /// <summary>The items with commas between them.</summary>
    public List<Box> List(IReadOnlyList<List<Box>> items) =>
        [.. items.SelectMany((item, i) => i < items.Count - 1 ? After(item, Box.Comma) : item)];

    public List<Box> Before(Box sign, List<Box> pieces) =>
        Clings(sign, pieces[0]) ? [sign + pieces[0], .. pieces[1..]] : [sign, .. pieces];

    public List<Box> After(List<Box> pieces, Box sign) =>
        Clings(sign, pieces[^1]) ? [.. pieces[..^1], pieces[^1] + sign] : [.. pieces, sign];

    public List<Box> Enclose(Box open, List<Box> pieces, Box close) => After(Before(open, pieces), close);

    /// <summary>Fills each line in turn. All but the first have room for an indent of two ems.</summary>
    public List<Box> Lines(IEnumerable<Box> pieces)
    {
        List<Box> lines = [];
        foreach (Box piece in pieces)
        {
            // The two halves of a broken quotient each start a line.
            bool startsLine = piece.Tex.StartsWith(Slash.Tex, StringComparison.Ordinal) && piece.Width > width / 2;
            if (
                lines.Count > 0
                && !startsLine
                && lines[^1].Width + piece.Width <= width - (lines.Count > 1 ? Indent : 0)
            )
            {
                lines[^1] += piece;
            }
            else
            {
                lines.Add(piece);
            }
        }

        return lines;
    }

    private bool Fits(Box box) => box.Width <= width - Indent - Clinging && box.Height <= TallestPiece;

    private bool Clings(Box sign, Box piece) => sign.Width + piece.Width <= width - Indent;

    private List<Box> Bracket(List<Box> pieces) => Enclose(Open, pieces, Close);

    private List<Box> Apply(string function, Expr[] arguments) =>
        Before(LatexText.Upright(function), Bracket(List([.. arguments.Select(argument => Pieces(argument))])));

    private List<Box> Raise(Power power)
    {
        Box exponent = printer.Scripts.Print(power.Exponent),
            closed = Close.Raised(exponent);
        return Fits(closed) ? Enclose(Open, Pieces(power.Base), closed) : Apply("power", power.Operands);
    }

    private List<Box> Term(Quotient term)
    {
        if (printer.Term(term) is var whole && Fits(whole))
        {
            return [whole];
        }

        int below = term.Below.Count + (term.Bottom.IsOne ? 0 : 1);
        if (below == 0)
        {
            return term is { Top.IsOne: true, Above: [var only] }
                ? Pieces(only, Priority.Product)
                : Factors(term.Top, term.Above);
        }

        // A short denominator goes in front, under the coefficient.
        if (printer.Term(term with { Above = [] }) is var front && Fits(front))
        {
            return [front, .. Before(Box.Times, Factors(1, term.Above))];
        }

        List<Box> bottom = Factors(term.Bottom, term.Below);
        bottom = Before(Slash, below > 1 ? Bracket(bottom) : bottom);
        return [.. Factors(term.Top, term.Above), .. Lines(bottom)];
    }

    private List<Box> Factors(BigInteger number, List<Expr> factors)
    {
        IEnumerable<List<Box>> parts = factors.Select(factor => Pieces(factor, Priority.Power));
        parts = number.IsOne && factors.Count > 0 ? parts : parts.Prepend(Digits(printer.Integer(number)));
        return [.. parts.SelectMany((part, i) => i == 0 ? part : Before(Box.Times, part))];
    }

    /// <summary>
    /// A number too long for a line is set in groups of digits. A broken product differs by showing its signs.
    /// </summary>
    private List<Box> Digits(Box number) =>
        Fits(number)
            ? [number]
            : [.. number.Tex.Chunk(DigitsInGroup).Select(group => Box.Digits(new string(group)) + Box.ThinSpace)];
}
