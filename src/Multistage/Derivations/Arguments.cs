using System.Collections.Immutable;
using Multistage.Loads;

namespace Multistage.Derivations;

/// <summary>The arguments of a built-in function, each evaluated when it is asked for and as the type that is needed.</summary>
internal sealed class Arguments(Interpreter interpreter, CallSyntax call, ImmutableDictionary<string, Value> scope)
{
    public Interpreter Interpreter => interpreter;

    public int Count => call.Arguments.Length;

    /// <summary>A number or formula.</summary>
    public Expr this[int index] => interpreter.Scalar(call.Arguments[index], scope);

    public Value Any(int index) => interpreter.Evaluate(call.Arguments[index], scope);

    public LoadTransform Pmf(int index) =>
        interpreter.Evaluate<PmfValue>(call.Arguments[index], scope, "a PMF, such as source(p) or {1/4, 3/4}").Load;

    /// <summary>The entries in braces, which here need not be a PMF; or one value alone.</summary>
    public Expr[] List(int index) =>
        call.Arguments[index] is PmfSyntax list ? [.. list.Entries.Select(entry => interpreter.Scalar(entry, scope))] : [this[index]];

    public FunctionValue Function(int index) => interpreter.Evaluate<FunctionValue>(call.Arguments[index], scope, "a function's name");

    public string Text(int index) => interpreter.Evaluate<TextValue>(call.Arguments[index], scope, "text in quotes").Text;

    public int Whole(int index, int least, int most = int.MaxValue) => this[index].AsFraction is { } number
        ? (int)Guard.Whole(number, least, most, Describe(index))
        : throw new InputException($"{Describe(index)} must be a whole number, not {this[index]}");

    public bool IsInfinity(int index) => call.Arguments[index] is NameSyntax { Name: "inf" };

    /// <summary>A symbol's name, taken as written.</summary>
    public string Name(int index) =>
        (call.Arguments[index] as NameSyntax)?.Name ?? throw new InputException($"{Describe(index)} must be a symbol's name");

    /// <summary>The same arguments, with a name standing for this value; by default for its own symbol, whatever it was assigned.</summary>
    public Arguments Binding(string name, Expr? value = null) => new(interpreter, call, scope.SetItem(name, value ?? Expr.Symbol(name)));

    /// <summary>A model's answer as a value of the script: a float makes the statement inexact.</summary>
    /// <exception cref="LimitException">It is an estimate, whose interval would be lost and whose digits would pass for
    /// certain.</exception>
    public Expr Take(Result result, Quantity quantity)
    {
        if (quantity.Low is not null)
        {
            throw new LimitException($"{call.Name} is within reach only as an estimate, which a script cannot carry: "
                + "run the model's own command, which gives its interval");
        }

        interpreter.Notes.AddRange(result.Notes);
        if (quantity.Exact is null)
        {
            interpreter.Round(Builtin.FloatDigits);
        }

        return quantity.ToExpr();
    }

    private string Describe(int index) => $"argument {index + 1} of {call.Name}";
}
