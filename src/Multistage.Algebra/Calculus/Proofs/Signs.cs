namespace Multistage.Algebra;

/// <summary>The signs that a value may have.</summary>
[Flags]
internal enum SignSet
{
    None = 0,
    Negative = 1,
    Zero = 2,
    Positive = 4,
    Any = Negative | Zero | Positive,
}

/// <summary>
/// The rule of signs: what the shape of an expression allows, for all real symbols at which it is defined.
/// </summary>
internal static class Signs
{
    private const SignSet Nonzero = SignSet.Negative | SignSet.Positive;

    /// <summary>What is <paramref name="given"/> narrows the signs of the parts that it is about.</summary>
    public static SignSet Of(Expr expression, ConditionSet? given = null) =>
        expression.Fold<SignSet>(
            (node, of) =>
                node switch
                {
                    // What is given of a free symbol says nothing of a bound one of the same name.
                    Call { Bound: not null } when given is not null => Of(node),
                    _ => ByShape(node, of) & (given?.SignsOf(node) ?? SignSet.Any),
                }
        );

    public static SignSet From(int? sign) =>
        sign switch
        {
            null => SignSet.Any,
            < 0 => SignSet.Negative,
            0 => SignSet.Zero,
            _ => SignSet.Positive,
        };

    private static SignSet ByShape(Expr node, Func<Expr, SignSet> of) =>
        node switch
        {
            Number number => From(number.Value.Sign),
            _ when node.Symbols.Count == 0 => From(new Sides(node, 0).Compare([], Sides.QuickBits)?.Sign),
            Definition part => of(part.Body),
            Sum sum => sum.Terms.Select(of).Aggregate(Add),
            Product product => product.Factors.Select(of).Aggregate(of(product.Coefficient), Multiply),
            Power power => Raise(of(power.Base), power.Exponent.AsFraction),
            Call { Function: Function.Exp } => SignSet.Positive,
            Call { Function: Function.Sum } sum => Add(of(sum.Body), of(sum.Body)) | SignSet.Zero,
            _ => SignSet.Any,
        };

    private static SignSet Add(SignSet a, SignSet b)
    {
        SignSet nonzero = (a | b) & Nonzero;
        bool mayCancel = nonzero == Nonzero;
        return mayCancel ? SignSet.Any : nonzero | (a & b & SignSet.Zero);
    }

    private static SignSet Multiply(SignSet a, SignSet b)
    {
        SignSet product = (a | b) & SignSet.Zero;
        bool mayAgree = (a & b & Nonzero) != SignSet.None;
        if (mayAgree)
        {
            product |= SignSet.Positive;
        }

        if (MayOppose(a, b) || MayOppose(b, a))
        {
            product |= SignSet.Negative;
        }

        return product;

        static bool MayOppose(SignSet low, SignSet high) =>
            low.HasFlag(SignSet.Negative) && high.HasFlag(SignSet.Positive);
    }

    private static SignSet Raise(SignSet @base, Fraction? exponent)
    {
        if (exponent is not { } number)
        {
            return @base.HasFlag(SignSet.Negative) ? SignSet.Any : @base | SignSet.Positive;
        }

        bool isOdd = number.IsInteger && !number.Numerator.IsEven;
        SignSet result = isOdd ? @base : (@base & SignSet.Zero) | SignSet.Positive;
        return number.Sign < 0 && result != SignSet.Zero ? result & Nonzero : result;
    }
}
