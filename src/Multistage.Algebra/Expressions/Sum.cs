using System.Runtime.InteropServices;

namespace Multistage.Algebra;

/// <summary>Two or more unlike terms, none itself a sum, by increasing degree.</summary>
internal sealed class Sum : Expr
{
    private Sum(Expr[] terms)
        : base('+', terms) { }

    public Expr[] Terms => Operands;

    public static Expr Of(IEnumerable<Expr> terms)
    {
        Fraction constant = 0;
        Dictionary<Expr, Fraction> coefficients = [];
        foreach (Expr term in terms)
        {
            Collect(term, 1);
        }

        List<Expr> collected = [];
        foreach ((Expr monomial, Fraction coefficient) in coefficients)
        {
            if (!coefficient.IsZero)
            {
                collected.Add(Product.Scale(coefficient, monomial));
            }
        }

        collected.Sort(TermOrder.CompareTerms);
        if (!constant.IsZero)
        {
            collected.Insert(0, constant);
        }

        return collected.Count switch
        {
            0 => 0,
            1 => collected[0],
            _ => new Sum([.. collected]),
        };

        void Collect(Expr term, Fraction scale)
        {
            (Fraction coefficient, Expr rest) = Product.Unscale(term);
            if (scale != 1)
            {
                coefficient *= scale;
            }

            if (rest is Number)
            {
                constant += coefficient;
            }
            else if (rest is Sum inner)
            {
                Array.ForEach(inner.Terms, part => Collect(part, coefficient));
            }
            else
            {
                ref Fraction total = ref CollectionsMarshal.GetValueRefOrAddDefault(coefficients, rest, out bool seen);
                total = seen ? total + coefficient : coefficient;
            }
        }
    }

    /// <summary>The terms of any expression: itself, unless it is a sum.</summary>
    public static Expr[] TermsOf(Expr expression) => expression is Sum sum ? sum.Terms : [expression];

    internal override Expr With(Expr[] operands) => Of(operands);
}
