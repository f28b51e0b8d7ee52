namespace Multistage.Algebra;

/// <summary>The functions that can stay unevaluated in an expression.</summary>
internal enum Function
{
    /// <summary>exp(x).</summary>
    Exp,

    /// <summary>log(x), the natural logarithm.</summary>
    Log,

    /// <summary>binomial(n, k).</summary>
    Binomial,

    /// <summary>sum(term, k, first, last). The symbol k is bound in the term.</summary>
    Sum,

    /// <summary>iterate(step, x, start, count). The symbol x is bound in the step.</summary>
    Iterate,

    /// <summary>A <see cref="RoundedNumber"/>. It never leaves a script.</summary>
    Rounded,
}

/// <summary>A function of its operands that has no simpler form.</summary>
internal sealed class Call : Expr
{
    public Call(Function function, params Expr[] arguments)
        : base((int)function, arguments)
    {
        Function = function;
        HasRounding |= function == Function.Rounded;
    }

    public Function Function { get; }

    public string Name => Function.ToString().ToLowerInvariant();

    /// <summary>The symbol that is bound in the first operand, if any.</summary>
    public Variable? Bound => Function is Function.Sum or Function.Iterate ? (Variable)Operands[1] : null;

    internal override Expr With(Expr[] operands) =>
        Function switch
        {
            Function.Exp => Exp(operands[0]),
            Function.Log => Log(operands[0]),
            Function.Binomial => Binomial(operands[0], operands[1]),
            Function.Sum => Summation(operands[0], ((Variable)operands[1]).Name, operands[2], operands[3]),
            Function.Rounded => this,
            _ => Iterate(operands[0], ((Variable)operands[1]).Name, operands[2], operands[3]),
        };

    private protected override bool SameHead(Expr other) => other is Call call && call.Function == Function;

    private protected override IEnumerable<string> FindSymbols() =>
        Bound is { } bound
            ? Operands[0]
                .Symbols.Where(name => name != bound.Name)
                .Concat(Operands[2..].SelectMany(operand => operand.Symbols))
            : base.FindSymbols();
}
