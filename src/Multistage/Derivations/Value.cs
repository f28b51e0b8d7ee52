using Multistage.Loads;

namespace Multistage.Derivations;

/// <summary>What an expression of a script comes to.</summary>
internal abstract record Value
{
    public static implicit operator Value(Expr expression) => new ScalarValue(expression);

    public static implicit operator Value(LoadTransform load) => new PmfValue(load);

    /// <summary>For messages.</summary>
    public abstract string Kind { get; }
}

internal sealed record ScalarValue(Expr Expression) : Value
{
    public override string Kind => "a number or formula";
}

internal sealed record PmfValue(LoadTransform Load) : Value
{
    public override string Kind => "a PMF";
}

internal sealed record TextValue(string Text) : Value
{
    public override string Kind => "text";
}

internal sealed record FunctionValue(string[] Parameters, Syntax Body) : Value
{
    public override string Kind => "a function";
}
