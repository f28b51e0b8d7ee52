using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Iterates a map: in closed form, exactly on numbers, as nested named parts, or left for numeric evaluation.
/// </summary>
internal static class Recurrences
{
    private const double Steps = 500_000_000;
    private const double StepsToRecognise = 10_000_000;
    private const int FewSteps = 16;

    public static Expr Of(Expr step, Variable symbol, Expr start, Expr count)
    {
        BigInteger? whole = Functions.Whole(count, Functions.StepCount);
        if (whole < 0)
        {
            throw Functions.NegativeCount();
        }

        if (whole == 0)
        {
            return start;
        }

        FractionalMap? map = Effort.Try(StepsToRecognise, () => FractionalMap.Of(step, symbol));
        Expr? value = whole is { } steps
            ? Counted(step, symbol, start, steps, map)
            : Effort.Try(Steps, () => map?.Iterate(start, count));
        return value ?? new Call(Function.Iterate, step, symbol, start, count);
    }

    private static Expr? Counted(Expr step, Variable symbol, Expr start, BigInteger count, FractionalMap? map)
    {
        bool isNumeric = start is Number && step.Symbols.All(name => name == symbol.Name);
        if (isNumeric)
        {
            // Stepping finds a pole on the way, which a closed form would pass through.
            bool canStep = map is null || count <= Limits.FoldedTerms;
            Expr? folded = canStep ? Effort.Try(Steps, () => StepOnNumbers(step, symbol, start, count)) : null;
            return folded switch
            {
                Number => folded,
                null => Closed(),
                _ => Closed() ?? Nest(step, symbol, start, count),
            };
        }

        // A few steps multiplied out hold even where the closed form divides by zero.
        bool isShort = map is not null && count <= FewSteps;
        Expr? multiplied = isShort ? Effort.Try(Steps, () => MultiplyOut(step, symbol, start, (int)count)) : null;
        return multiplied ?? Closed() ?? Nest(step, symbol, start, count);

        Expr? Closed() => Effort.Try(Steps, () => map?.Iterate(start, (Fraction)count));
    }

    /// <summary>The last number, or the first value that is not one.</summary>
    private static Expr StepOnNumbers(Expr step, Variable symbol, Expr value, BigInteger count)
    {
        for (long done = 0; done < count && value is Number; done++)
        {
            long bits = Functions.Bits(value);
            Effort.Charge((Functions.StepsPerNode * step.Size) + Effort.OfProduct(bits, bits));
            Expr next = step.Substitute(symbol.Name, value);
            Limits.Require(Functions.Bits(next), Limits.FoldedBits, "bits in an iteration");
            if (next.Equals(value))
            {
                break;
            }

            value = next;
        }

        return value;
    }

    private static Expr MultiplyOut(Expr step, Variable symbol, Expr start, int count) =>
        Enumerable
            .Range(0, count)
            .Aggregate(start, (value, _) => step.Substitute(symbol.Name, value).Expand())
            .Simplify();

    /// <summary>Each stage in terms of a name for the one before; null if that is too deep.</summary>
    private static Expr? Nest(Expr step, Variable symbol, Expr start, BigInteger count)
    {
        if (count > Limits.ExactStages || start.Depth + (count * (step.Depth + 1)) > Limits.ExpressionDepth)
        {
            return null;
        }

        Expr value = start;
        for (int stage = 1; stage <= count; stage++)
        {
            Expr previous = stage == 1 ? value : Definition.Of($"{symbol.Name}_{stage - 1}", value);
            value = step.Substitute(symbol.Name, previous);
        }

        return Definition.WithDistinctNames(value);
    }
}
