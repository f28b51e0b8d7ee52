using System.Collections.Immutable;
using Multistage.Loads;
using Scope = System.Collections.Immutable.ImmutableDictionary<string, Multistage.Derivations.Value>;

namespace Multistage.Derivations;

/// <summary>Evaluates a script's expressions. A name without a value is a symbol.</summary>
internal sealed class Interpreter(SourceText source, SolveOptions options, string folder)
{
    // Past this, a power of a number is held back and the result is rounded, unless the exact method was asked for.
    private const double ComfortableBits = 200_000;

    private const string HeldName = "#held";

    private readonly Dictionary<string, (Value Value, int? Digits)> globals = [];
    private int depth;
    private long steps;

    public SolveOptions Options { get; set; } = options;

    /// <summary>Where a network file's relative path starts.</summary>
    public string Folder => folder;

    /// <summary>The fewest significant digits of any rounded value that the current statement has used; null while it is exact.</summary>
    public int? Digits { get; set; }

    /// <summary>Why results are rounded, or only approximate a system.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Whether exact work on numbers was left undone because of its size.</summary>
    public static bool IsHeld(Expr value) => value.Fold<bool>((node, held) =>
        node is Definition { Name: HeldName } or Call { Bound: not null, Symbols: [] } || node.Operands.Any(held));

    public void Define(string name, Value value) => globals[name] = (value, Digits);

    public void Round(int digits) => Digits = Math.Min(digits, Digits ?? digits);

    public Value Evaluate(Syntax syntax) => Evaluate(syntax, ImmutableDictionary<string, Value>.Empty);

    public Value Evaluate(Syntax syntax, Scope scope)
    {
        try
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            Limits.Require(++steps, Limits.ScriptSteps, "steps in a script");
            return ++depth > 2 * Limits.Nesting
                ? throw new LimitException(
                    $"calls are nested more than {Limits.Nesting} deep: is the recursion endless? For a recurrence, use iterate")
                : Compute(syntax, scope);
        }
        catch (Exception error) when (SourceText.NeedsPlace(error))
        {
            throw source.Locate(error, syntax.Position);
        }
        finally
        {
            depth--;
        }
    }

    public T Evaluate<T>(Syntax syntax, Scope scope, string wanted)
        where T : Value
    {
        Value value = Evaluate(syntax, scope);
        return value as T ?? throw source.Error(syntax.Position, $"expected {wanted}, not {value.Kind}");
    }

    public Expr Scalar(Syntax syntax, Scope scope) => Evaluate<ScalarValue>(syntax, scope, "a number or formula").Expression;

    public Value Apply(FunctionValue function, params Value[] arguments) => function.Parameters.Length == arguments.Length
        ? Evaluate(function.Body, function.Parameters.Zip(arguments).ToImmutableDictionary(pair => pair.First, pair => pair.Second))
        : throw new InputException($"this function takes ({string.Join(", ", function.Parameters)}), not {arguments.Length} arguments");

    private Value Compute(Syntax syntax, Scope scope) => syntax switch
    {
        NumberSyntax number => (Expr)number.Value,
        TextSyntax text => new TextValue(text.Text),
        NameSyntax name => Find(name.Name, scope) ?? Expr.Symbol(name.Name),
        PmfSyntax pmf => LoadTransform.FromProbabilities([.. pmf.Entries.Select(entry => Scalar(entry, scope))]),
        PowerSyntax power => Raise(Measured(power.Base, scope), Measured(power.Exponent, scope)),
        ChainSyntax { IsSum: true } sum => Add([.. sum.Operands.Select(term => Measured(term.Operand, scope, term.Inverted ? -1 : 1))]),
        ChainSyntax product =>
            Product.Of([.. product.Operands
                .Select(factor => factor.Inverted ? Reciprocal(Scalar(factor.Operand, scope)) : Scalar(factor.Operand, scope))]),
        _ => Call((CallSyntax)syntax, scope),
    };

    /// <summary>A value, with the digits of what was rounded in it alone.</summary>
    private (Expr Value, int? Digits) Measured(Syntax syntax, Scope scope, int sign = 1)
    {
        int? before = Digits;
        Digits = null;
        (Expr Value, int? Digits) measured = (sign * Scalar(syntax, scope), Digits);
        Digits = before is { } digits ? Math.Min(digits, Digits ?? digits) : Digits;
        return measured;
    }

    /// <summary>Cancellation costs a rounded term as many digits as it is longer than the sum.</summary>
    private Expr Add((Expr Value, int? Digits)[] terms)
    {
        Expr sum = Sum.Of([.. terms.Select(term => term.Value)]);
        foreach ((Expr term, int? digits) in terms)
        {
            if (digits is not null && sum.Symbols.Count + term.Symbols.Count == 0 && !term.IsZero)
            {
                Amplify(digits.Value, sum.IsZero ? double.PositiveInfinity : (term / sum).ToDouble());
            }
        }

        return sum;
    }

    /// <summary>The relative error of b^x is x times that of b, and x ln b times that of x.</summary>
    private Expr Raise((Expr Value, int? Digits) @base, (Expr Value, int? Digits) exponent)
    {
        if (Digits is not null && @base.Value.Symbols.Count + exponent.Value.Symbols.Count == 0 && !@base.Value.IsZero)
        {
            Amplify(@base.Digits, exponent.Value.ToDouble());
            Amplify(exponent.Digits, exponent.Value.ToDouble() * Math.Log(Math.Abs(@base.Value.ToDouble())));
        }

        return Raise(@base.Value, exponent.Value);
    }

    /// <summary>Records that the relative error of a value of these digits has grown by a factor.</summary>
    private void Amplify(int? digits, double factor)
    {
        if (digits is { } known && Math.Abs(factor) > 1)
        {
            Round((int)Math.Max(0, known - Math.Round(Math.Log10(Math.Abs(factor)))));
        }
    }

    /// <summary>A divisor that is zero in disguise would otherwise cancel against itself and prove anything.</summary>
    private static Expr Reciprocal(Expr divisor)
    {
        const int LargestChecked = 200;
        bool vanishes = divisor.Size <= LargestChecked && Product.FactorsOf(divisor)
            .Any(factor => Power.Split(factor).Base is Sum sum && Canonical.IsZero(sum));
        return vanishes ? throw InputException.DivisionByZero() : divisor.Pow(-1);
    }

    private Expr Raise(Expr @base, Expr exponent)
    {
        bool huge = (@base.AsFraction, exponent.AsFraction) is ({ } number, { } power) && (number.Bits - 1) * power.Abs()
            .ToDouble() > ComfortableBits;
        return huge && Options.Method != Method.Exact ? new Definition(HeldName, @base).Pow(exponent)
            : exponent.AsFraction < 0 ? Reciprocal(@base).Pow(-exponent)
            : @base.Pow(exponent);
    }

    private Value? Find(string name, Scope scope)
    {
        if (scope.TryGetValue(name, out Value? local) || !globals.TryGetValue(name, out (Value Value, int? Digits) global))
        {
            return local;
        }

        Digits = global.Digits is { } digits ? Math.Min(digits, Digits ?? digits) : Digits;
        return global.Value;
    }

    private Value Call(CallSyntax call, Scope scope)
    {
        Value? own = Find(call.Name, scope);
        if (own is FunctionValue function)
        {
            return Apply(function, [.. call.Arguments.Select(argument => Evaluate(argument, scope))]);
        }

        return Builtin.All.TryGetValue(call.Name, out Builtin? builtin) ? builtin.Call(new Arguments(this, call, scope))
            : throw new InputException(
                $"unknown function '{call.Name}'" + (own is not null || call.Name.Length == 1 ? "; a product needs its *"
                : Spelling.Suggest(call.Name,
                    Builtin.All.Keys.Concat(globals.Where(name => name.Value.Value is FunctionValue).Select(name => name.Key)))));
    }
}
