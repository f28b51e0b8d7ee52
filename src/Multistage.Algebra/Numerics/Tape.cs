namespace Multistage.Algebra;

/// <summary>
/// An expression as a list of steps on registers, each shared subterm once. The first registers hold the symbols.
/// </summary>
internal sealed class Tape
{
    private readonly List<(int Register, Fraction Value)> constants = [];
    private readonly List<(int Register, RoundedNumber Value)> roundings = [];
    private readonly bool withRounding;
    private readonly Step[] steps;
    private readonly int result;
    private int registers;

    /// <summary>A rounded number is its best value, or <paramref name="withRounding"/> all that it may be.</summary>
    /// <exception cref="InputException">The expression has a symbol that is not listed.</exception>
    public Tape(Expr expression, IReadOnlyList<string> symbols, bool withRounding = false)
    {
        this.withRounding = withRounding;
        if (expression.Symbols.Except(symbols).ToArray() is [_, ..] missing)
        {
            throw new InputException($"a number is needed for {string.Join(", ", missing)}");
        }

        var scope = new Scope(null, null);
        foreach (string symbol in symbols)
        {
            if (!scope.Known.TryAdd(Expr.Symbol(symbol), registers++))
            {
                throw new InputException($"the symbol {symbol} is listed twice");
            }
        }

        result = Emit(expression, scope);
        steps = [.. scope.Steps];
    }

    private enum Operation
    {
        Add,
        Multiply,
        Power,
        Exp,
        Log,
        Binomial,
        Sum,
        Iterate,
    }

    /// <summary>Fresh registers with the constants in place.</summary>
    public T[] Load<T>(IArithmetic<T> arithmetic)
    {
        var values = new T[registers];
        constants.ForEach(constant => values[constant.Register] = arithmetic.From(constant.Value));
        roundings.ForEach(rounded =>
            values[rounded.Register] = arithmetic.Between(rounded.Value.Low, rounded.Value.High)
        );
        return values;
    }

    /// <summary>
    /// Adds its cost to <paramref name="work"/>, and refuses a loop before it starts if that would pass the limit.
    /// </summary>
    public T Run<T, TArithmetic>(TArithmetic arithmetic, Span<T> values, ref double work)
        where TArithmetic : struct, IArithmetic<T>
    {
        Charge(ref work, steps.Length * arithmetic.Cost);
        Run(steps, arithmetic, values, ref work);
        return values[result];
    }

    private static void Charge(ref double work, double cost) =>
        Limits.Require(work += cost, Limits.NumericWork, "steps of arithmetic");

    private static void Run<T, TArithmetic>(Step[] steps, TArithmetic arithmetic, Span<T> values, ref double work)
        where TArithmetic : struct, IArithmetic<T>
    {
        // An exponential or logarithm takes about this many products.
        const int FunctionCost = 50;
        foreach (Step step in steps)
        {
            T left = values[step.Left],
                right = values[step.Right];
            if (
                step.Operation is Operation.Exp or Operation.Log
                || (step.Operation == Operation.Power && arithmetic.Whole(right) is null)
            )
            {
                Charge(ref work, FunctionCost * arithmetic.Cost);
            }

            values[step.Target] = step.Operation switch
            {
                Operation.Add => arithmetic.Add(left, right),
                Operation.Multiply => arithmetic.Multiply(left, right),
                Operation.Power => arithmetic.Power(left, right),
                Operation.Exp => arithmetic.Exp(left),
                Operation.Log => arithmetic.Log(left),
                Operation.Binomial => Binomial(arithmetic, left, right, ref work),
                _ => Repeat(step, arithmetic, values, ref work),
            };
        }
    }

    private static T Binomial<T, TArithmetic>(TArithmetic arithmetic, T top, T bottom, ref double work)
        where TArithmetic : struct, IArithmetic<T>
    {
        const int StepsPerFactor = 3;
        arithmetic.RequireWhole(bottom, Functions.LowerIndex);
        if (arithmetic.Whole(bottom) is not { } count)
        {
            return arithmetic.Unknown;
        }

        count = arithmetic.Whole(top) is >= 0 and { } n ? Math.Min(count, n - count) : count;
        Charge(ref work, StepsPerFactor * arithmetic.Cost * Math.Max(count, 0));
        T above = arithmetic.From(1),
            below = above;
        for (long i = 0; i < count; i++)
        {
            above = arithmetic.Multiply(above, arithmetic.Add(top, arithmetic.From(-i)));
            below = arithmetic.Multiply(below, arithmetic.From(i + 1));
        }

        return count < 0
            ? arithmetic.Multiply(top, arithmetic.From(0))
            : arithmetic.Multiply(above, arithmetic.Power(below, arithmetic.From(-1)));
    }

    private static T Repeat<T, TArithmetic>(Step step, TArithmetic arithmetic, Span<T> values, ref double work)
        where TArithmetic : struct, IArithmetic<T>
    {
        Loop loop = step.Loop!;
        bool adding = step.Operation == Operation.Sum;
        T from = adding ? values[step.Left] : arithmetic.From(1),
            to = values[step.Right];
        arithmetic.RequireWhole(from, Functions.SumBound);
        arithmetic.RequireWhole(to, adding ? Functions.SumBound : Functions.StepCount);
        if (arithmetic.Whole(from) is not { } first || arithmetic.Whole(to) is not { } last)
        {
            return arithmetic.Unknown;
        }

        if (!adding && last < 0)
        {
            throw Functions.NegativeCount();
        }

        Charge(ref work, Math.Max(0, last - first + 1) * (loop.Steps.Length + 1.0) * arithmetic.Cost);
        T value = adding ? arithmetic.From(0) : values[step.Left];
        for (long k = first; k <= last; k++)
        {
            values[loop.Bound] = adding ? arithmetic.From(k) : value;
            Run(loop.Steps, arithmetic, values, ref work);
            value = adding ? arithmetic.Add(value, values[loop.Result]) : values[loop.Result];
        }

        return value;
    }

    private int Emit(Expr node, Scope scope)
    {
        // What does not depend on a loop's symbol is computed once, before the loop.
        while (scope.Outer is { } outer && !node.Symbols.Contains(scope.Symbol))
        {
            scope = outer;
        }

        if (scope.Known.TryGetValue(node, out int register))
        {
            return register;
        }

        switch (node)
        {
            case Number number:
                constants.Add((register = registers++, number.Value));
                break;
            case Call when RoundedNumber.From(node) is { } rounded:
                register = registers++;
                roundings.Add(
                    (register, withRounding ? rounded : rounded with { Low = rounded.Best, High = rounded.Best })
                );
                break;
            case Definition part:
                register = Emit(part.Body, scope);
                break;
            case Call { Bound: { } bound } call:
                int from = Emit(call.Operands[2], scope),
                    to = Emit(call.Operands[3], scope);
                var inner = new Scope(scope, bound.Name) { Known = { [bound] = registers++ } };
                int body = Emit(call.Operands[0], inner);
                var loop = new Loop([.. inner.Steps], inner.Known[bound], body);
                scope.Steps.Add(new(OperationOf(node), register = registers++, from, to, loop));
                break;
            default:
                Expr[] operands =
                    node is Product product && product.Coefficient != 1
                        ? [product.Coefficient, .. node.Operands]
                        : node.Operands;
                register = Emit(operands[0], scope);
                for (int i = Math.Min(1, operands.Length - 1); i < operands.Length; i++)
                {
                    int left = register,
                        right = Emit(operands[i], scope);
                    scope.Steps.Add(new(OperationOf(node), register = registers++, left, right, null));
                }

                break;
        }

        return scope.Known[node] = register;
    }

    private static Operation OperationOf(Expr node) =>
        node switch
        {
            Sum => Operation.Add,
            Product => Operation.Multiply,
            Call { Function: Function.Exp } => Operation.Exp,
            Call { Function: Function.Log } => Operation.Log,
            Call { Function: Function.Binomial } => Operation.Binomial,
            Call { Function: Function.Sum } => Operation.Sum,
            Call => Operation.Iterate,
            _ => Operation.Power,
        };

    private readonly record struct Step(Operation Operation, int Target, int Left, int Right, Loop? Loop);

    private sealed record Loop(Step[] Steps, int Bound, int Result);

    private sealed record Scope(Scope? Outer, string? Symbol)
    {
        public Dictionary<Expr, int> Known { get; } = [];

        public List<Step> Steps { get; } = [];
    }
}
