namespace Multistage.Derivations;

/// <summary>
/// The script's <c>iterate</c>: on the step's formula where that holds at every value, and otherwise step by step.
/// </summary>
internal static class Iteration
{
    private const int LongestLoop = 10_000;

    private const int MostBitsTested = 1000;

    // No script can write this name.
    private const string StepName = "#step";

    public static Value Of(Arguments a)
    {
        // iterate(step, name, start, count)
        if (a.Count == 4)
        {
            string name = a.Name(1);
            return OnScalars(a, a.Binding(name), name);
        }

        // iterate(function, start, count)
        FunctionValue function = a.Function(0);
        Value start = a.Any(1);
        if (start is not ScalarValue || function.Parameters is not [string parameter])
        {
            int count = a.Whole(2, least: 0, most: LongestLoop);
            return Enumerable
                .Range(0, count)
                .Aggregate(start, (value, _) => a.Interpreter.Apply(function, a.Scope, value));
        }

        // iterate(f, ...) is iterate(f(x), x, ...) for a fresh x.
        string x = a.Interpreter.Fresh(parameter, a.Scope).Name;
        int position = a.Call.Arguments[0].Position;
        var call = new CallSyntax(position, StepName, [new NameSyntax(position, x)]);
        Scope scope = a.Scope with { Locals = a.Scope.Locals.SetItem(StepName, function) };
        return OnScalars(a, new Binder(a.Interpreter, call, x, scope), parameter);
    }

    /// <summary>In either form of the call, the start and the count are the last two arguments.</summary>
    private static Expr OnScalars(Arguments a, Binder step, string name)
    {
        Expr start = a[a.Count - 2];
        Expr count = a.Counting(a.Count - 1);
        if (Functions.Whole(count, Functions.StepCount) < 0)
        {
            throw Functions.NegativeCount();
        }

        Ledger.Assume(Condition.Count(count, 0));
        if (count.AsFraction is { } steps && steps <= LongestLoop && !HoldsEverywhere(a.Interpreter, step))
        {
            return Enumerable.Range(0, (int)steps.Numerator).Aggregate(start, (value, _) => step.At(value));
        }

        RequireFirstSteps(step, start, count.AsFraction ?? 0);
        if (!count.IsZero)
        {
            step.Require(condition => BoundConditions.AtEveryStep(condition, step.Symbol));
        }

        step.RequireDivisors(count);
        (Expr formula, Variable symbol) = step.Renamed(name);
        return Recurrences.Of(formula, symbol, start, count);
    }

    /// <summary>
    /// The step's formula may have values where the step has none: sqrt(x)^2 is x, but only from 0 up. So its
    /// conditions are tested at the start, and at each later value for as long as those are short numbers.
    /// </summary>
    private static void RequireFirstSteps(Binder step, Expr value, Fraction count)
    {
        string x = step.Symbol.Name;
        if (count < 1 || !step.General.Conditions.Symbols.Contains(x))
        {
            return;
        }

        for (int done = 1; done <= LongestLoop; done++)
        {
            step.Require(condition => condition.Symbols.Contains(x) ? [condition.At(x, value)] : []);
            bool isShortNumber = value.AsFraction?.Bits <= MostBitsTested;
            if (done == count || !isShortNumber)
            {
                return;
            }

            Expr? next = Effort.Try(Limits.AlgebraSteps, () => step.Formula.Substitute(x, value));
            if (next is not Number || next.Equals(value))
            {
                return;
            }

            value = next;
        }
    }

    /// <summary>Whether the step has a formula with no condition on its argument.</summary>
    private static bool HoldsEverywhere(Interpreter interpreter, Binder step)
    {
        Conditional<Value>? general = interpreter.Attempt(() => step.General);
        return general is not null && !general.Conditions.Stated.Any(MayLimitArgument);

        bool MayLimitArgument(Condition condition) =>
            condition.Extent is not null || condition.Symbols.Contains(step.Symbol.Name);
    }
}
