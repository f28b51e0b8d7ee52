namespace Multistage.Algebra;

/// <summary>
/// From the leaves up, replaces each part by the shortest of a few equal forms. A form that costs too much is passed
/// over.
/// </summary>
internal static class Simplifier
{
    private const double Steps = 400_000_000;
    private const double StepsForOneForm = 30_000_000;
    private const double StepsForParts = Steps / 2;
    private const double StepsForTheWhole = Steps / 4;
    private const double StepsToPrintANode = 30_000;
    private const int LargestPrintedSize = 20_000;

    public static Expr Simplify(Expr expression) => Effort.Within(Steps, () =>
        {
            // The parts have an allowance of their own, so that some is left for the whole.
            Expr tidied = Effort.Try(StepsForParts, () => expression.Fold<Expr>(
                    (node, simplified) =>
                    {
                        Expr part = node.Map(simplified);
                        bool skip =
                            node.Depth == 0
                            || node is Definition
                            || ReferenceEquals(node, expression)
                            || Weight(part) > LargestPrintedSize;
                        return skip || Effort.Left < StepsForOneForm ? part : Shortest(part, inline: false);
                    }
                )) ?? expression;
            Expr best = Shortest(tidied, inline: true);
            best = Length(best, withParts: true) <= Length(expression, withParts: true) ? best : expression;
            return Effort.Try(Steps, () =>
                best.Fold<Expr>((node, absorbed) => Forms.AbsorbCoefficient(node.Map(absorbed)))
            ) ?? best;
        });

    // Of forms that are equally long the earliest wins, so what a person wrote is kept.
    private static Expr Shortest(Expr expression, bool inline)
    {
        bool named = Holds(expression, node => node is Definition);
        (Expr best, double length) = (expression, Length(expression, inline));
        Effort.Charge(Math.Min(Effort.Left / 2, Weight(expression) * StepsToPrintANode));
        Consider(() => Forms.PullOutCommonFactors(expression));
        Consider(() => Forms.CollectPowers(best));
        Consider(() => Forms.PullOutCommonFactors(best));
        ConsiderRational(() =>
            RationalFunction.Of(expression, (node, _) =>
                node is Definition ? Polynomial.Atom(node) : RationalFunction.AsAtom(node)
            )
        );
        if (named && inline)
        {
            ConsiderRational(() => RationalFunction.Of(expression));
        }

        if (inline || !named)
        {
            Expr plain = best;

            // Splitting a base that holds symbols may leave a factor negative, and its power undefined where the whole
            // was not.
            ConsiderRational(() =>
                Holds(expression, node => node is not Variable && RationalFunction.AsAtom(node) is not null)
                && Canonical.Of(expression) is var form
                && form.Variables.All(atom => atom is Variable or Power { Base: Number { Value.Sign: > 0 } })
                    ? form
                    : null
            );
            if (!ReferenceEquals(best, plain))
            {
                Ledger.Assume(Canonical.Provisos(expression));
            }
        }

        return best;

        void ConsiderRational(Func<RationalFunction?> find)
        {
            if (Effort.Try(inline ? StepsForTheWhole : StepsForOneForm, find) is { } function)
            {
                Consider(function.ToExpr);
                Consider(() => Forms.TermByTerm(function));
                if (!function.IsZero && Effort.Try(StepsForOneForm, () => Factoring.Of(function)) is { } factors)
                {
                    Consider(() => Factoring.Write(function.Numerator.Content, factors));
                    Consider(() => Forms.WithUnitConstants(function.Numerator.Content, factors));
                }

                Consider(() => Forms.AroundRepeatedRoot(function));
            }
        }

        void Consider(Func<Expr?> form)
        {
            if (
                Effort.Try(StepsForOneForm, form) is { } candidate
                && !candidate.Equals(best)
                && Length(candidate, inline) is var shorter
                && shorter < length
            )
            {
                (best, length) = (candidate, shorter);
            }
        }
    }

    private static bool Holds(Expr expression, Func<Expr, bool> wanted) =>
        expression.Fold<bool>((node, holds) => wanted(node) || node.Operands.Any(holds));

    // The printed characters. A sum pays for the brackets that it needs in use, so p*(1 - p) ties with p - p^2. A part
    // that is shared without a name can be too long to print, and is ranked by its nodes.
    private static double Length(Expr expression, bool withParts)
    {
        double size = Weight(expression) + (withParts ? Definition.In([expression]).Sum(part => Weight(part.Body)) : 0);
        return size > LargestPrintedSize
            ? size * LargestPrintedSize
            : (withParts ? expression.ToString() : PlainPrinter.Standard.Print(expression)).Length
                + (expression is Sum ? "()".Length : 0);
    }

    // The nodes, and the machine words of the numbers.
    private static double Weight(Expr expression) =>
        expression.Fold<double>(
            (node, weight) =>
                node is Definition
                    ? 1
                    : 1 + (Product.CoefficientOf(node).Bits / Effort.WordBits) + node.Operands.Sum(weight)
        );
}
