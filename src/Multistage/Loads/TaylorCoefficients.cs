using TermsByDegree = System.Collections.Generic.Dictionary<int, Multistage.Algebra.Expr>;

namespace Multistage.Loads;

/// <summary>
/// The first coefficients of a Z-transform. Unlike a general series it never multiplies out, so a probability keeps the
/// form that a person writes, such as M*(Q/M)*(1 - Q/M)^(M - 1).
/// </summary>
internal sealed class TaylorCoefficients
{
    private readonly string z;
    private readonly int order;

    private TaylorCoefficients(string z, int order)
    {
        this.z = z;
        this.order = order;
    }

    /// <summary>
    /// The coefficients of z^0 to z^<paramref name="order"/>. Quadratic in the order for each product.
    /// </summary>
    public static Expr[] AtZero(Expr formula, string z, int order)
    {
        TermsByDegree found = formula.Fold<TermsByDegree>(new TaylorCoefficients(z, order).OfNode);
        return [.. Enumerable.Range(0, order + 1).Select(n => found.GetValueOrDefault(n) ?? 0)];
    }

    private TermsByDegree OfNode(Expr node, Func<Expr, TermsByDegree> of) =>
        node switch
        {
            _ when !node.Has(z) => Monomial(node, degree: 0),
            Variable => Monomial(1, degree: 1),
            Sum sum => Collect(sum.Terms.SelectMany(term => of(term)).Select(term => (term.Key, term.Value))),
            Product product => product.Factors.Select(of).Aggregate(Monomial(product.Coefficient, degree: 0), Multiply),
            Power { Base: Variable, Exponent.AsFraction: { IsInteger: true, Sign: > 0 } n } => PowerOfZ(n),
            Power power when !power.Exponent.Has(z) => Raise(of(power.Base), power.Exponent),
            _ => Collect(ByDerivatives(node)),
        };

    private TermsByDegree Monomial(Expr coefficient, int degree) => Collect([(degree, coefficient)]);

    private TermsByDegree PowerOfZ(Fraction degree) => degree <= order ? Monomial(1, (int)degree.Numerator) : [];

    /// <summary>Adds like terms, and drops those past the order.</summary>
    private TermsByDegree Collect(IEnumerable<(int Degree, Expr Value)> terms) =>
        terms
            .Where(term => term.Degree <= order && !term.Value.IsZero)
            .GroupBy(term => term.Degree, term => term.Value)
            .ToDictionary(like => like.Key, Sum.Of);

    private TermsByDegree Multiply(TermsByDegree a, TermsByDegree b)
    {
        Limits.Require((double)a.Count * b.Count, Limits.ScriptSteps, "products in inverting a transform");
        return Collect(
            a.SelectMany(x => b.Where(y => x.Key + y.Key <= order).Select(y => (x.Key + y.Key, x.Value * y.Value)))
        );
    }

    /// <summary>The binomial theorem: (c + rest)^e is the sum of C(e, j) c^(e - j) rest^j.</summary>
    private TermsByDegree Raise(TermsByDegree series, Expr exponent)
    {
        Expr constant = series.GetValueOrDefault(0) ?? 0;
        TermsByDegree rest = series.Where(term => term.Key > 0).ToDictionary();
        Expr choices = 1;
        TermsByDegree power = Monomial(1, degree: 0);
        List<(int, Expr)> terms = [];
        for (int j = 0; power.Count > 0 && !choices.IsZero; j++)
        {
            Limits.Require(terms.Count, Limits.ScriptSteps / 10, "terms in inverting a transform");
            Expr scale = choices * constant.Pow(exponent - j);
            terms.AddRange(power.Select(term => (term.Key, scale * term.Value)));
            choices *= (exponent - j) / (j + 1);
            power = Multiply(power, rest);
        }

        return Collect(terms);
    }

    /// <summary>Taylor's formula: the nth derivative at 0, over n!.</summary>
    private IEnumerable<(int, Expr)> ByDerivatives(Expr node)
    {
        for (int n = 0; n <= order; n++)
        {
            yield return (n, node.Substitute(z, 0));
            node = node.Derivative(z) / (n + 1);
        }
    }
}
