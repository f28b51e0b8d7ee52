namespace Multistage.Algebra;

/// <summary>
/// The fixed order of terms and factors, so that a + b and b + a are one expression and print alike on every run.
/// </summary>
internal static class TermOrder
{
    /// <summary>By base: numbers, then names, then longer parts.</summary>
    public static IComparer<Expr> Factors { get; } =
        Comparer<Expr>.Create((a, b) => Compare(Power.BaseAndExponent(a).Base, Power.BaseAndExponent(b).Base));

    /// <summary>By degree, then alphabetically with higher powers first: 1 + a + b + a^2 + a*b + b^2.</summary>
    public static int CompareTerms(Expr a, Expr b)
    {
        Expr[] left = Product.FactorsOf(a);
        Expr[] right = Product.FactorsOf(b);
        int order = Degree(left).CompareTo(Degree(right));
        for (int i = 0; order == 0 && i < Math.Min(left.Length, right.Length); i++)
        {
            order = Factors.Compare(left[i], right[i]);
            if (order == 0)
            {
                order = Compare(Power.BaseAndExponent(right[i]).Exponent, Power.BaseAndExponent(left[i]).Exponent);
            }
        }

        return order != 0 ? order : left.Length - right.Length;
    }

    /// <summary>Alphabetical ignoring case, with p_2 before p_10.</summary>
    public static int CompareNames(string a, string b)
    {
        ReadOnlySpan<char> stemOfA = a.AsSpan().TrimEnd("0123456789");
        ReadOnlySpan<char> stemOfB = b.AsSpan().TrimEnd("0123456789");
        int order = stemOfA.CompareTo(stemOfB, StringComparison.OrdinalIgnoreCase);
        if (order == 0)
        {
            order = a.Length - b.Length;
        }

        return order != 0 ? order : string.CompareOrdinal(a, b);
    }

    private static double Degree(Expr[] factors)
    {
        // A symbolic exponent ranks after every written degree.
        const double Unbounded = 1e9;
        double degree = 0;
        foreach (Expr factor in factors)
        {
            degree += factor is Power power ? Math.Abs(power.Exponent.AsFraction?.ToDouble() ?? Unbounded) : 1;
        }

        return degree;
    }

    /// <summary>By the kind of node, then by its own name or value, its operands, and last its coefficient.</summary>
    public static int Compare(Expr a, Expr b)
    {
        int order = Rank(a) - Rank(b);
        if (order != 0 || a.Equals(b))
        {
            return order;
        }

        order = (a, b) switch
        {
            (Number x, Number y) => x.Value.CompareTo(y.Value),
            (Variable x, Variable y) => CompareNames(x.Name, y.Name),
            (Definition x, Definition y) => CompareNames(x.Name, y.Name),
            (Call x, Call y) => x.Function - y.Function,
            _ => a.Operands.Length - b.Operands.Length,
        };
        for (int i = 0; order == 0 && i < a.Operands.Length; i++)
        {
            order = Compare(a.Operands[i], b.Operands[i]);
        }

        return order != 0 ? order : Product.CoefficientOf(b).CompareTo(Product.CoefficientOf(a));
    }

    private static int Rank(Expr expression) =>
        expression switch
        {
            Number => 0,
            Variable => 1,
            Definition => 2,
            Call => 3,
            Power => 4,
            Product => 5,
            _ => 6,
        };
}
