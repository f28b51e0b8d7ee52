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

    /// <summary>The symbol that is bound in the <see cref="Body"/>, if any.</summary>
    public Variable? Bound => Function is Function.Sum or Function.Iterate ? (Variable)Operands[1] : null;

    /// <summary>The x of exp(x) or log(x).</summary>
    public Expr Argument => Operands[0];

    /// <summary>The n of binomial(n, k).</summary>
    public Expr Top => Operands[0];

    /// <summary>The k of binomial(n, k).</summary>
    public Expr Bottom => Operands[1];

    /// <summary>The term of a sum, or the step of an iteration.</summary>
    public Expr Body => Operands[0];

    /// <summary>The first index of a sum.</summary>
    public Expr First => Operands[2];

    /// <summary>The last index of a sum.</summary>
    public Expr Last => Operands[3];

    /// <summary>The value that an iteration starts from.</summary>
    public Expr Start => Operands[2];

    /// <summary>The number of steps of an iteration.</summary>
    public Expr Count => Operands[3];

    /// <summary>The operands of a sum or an iteration in which its symbol is not bound.</summary>
    public Expr[] OuterOperands => Operands[2..];

    /// <summary>The operands that count terms, factors or steps, and so must be whole.</summary>
    public Expr[] WholeOperands =>
        Function switch
        {
            Function.Sum => [First, Last],
            Function.Iterate => [Count],
            Function.Binomial => [Bottom],
            _ => [],
        };

    internal override Expr With(Expr[] operands) =>
        (Function, operands) switch
        {
            (Function.Exp, [Expr x]) => Exp(x),
            (Function.Log, [Expr x]) => Log(x),
            (Function.Binomial, [Expr n, Expr k]) => Binomial(n, k),
            (Function.Sum, [Expr term, Variable k, Expr first, Expr last]) => Summation(term, k.Name, first, last),
            (Function.Iterate, [Expr step, Variable x, Expr start, Expr count]) => Iterate(step, x.Name, start, count),
            (Function.Rounded, _) => this,
            _ => throw new ArgumentException($"These are not the operands of {Name}.", nameof(operands)),
        };

    private protected override bool SameHead(Expr other) => other is Call call && call.Function == Function;

    private protected override IEnumerable<string> FindSymbols()
    {
        if (Bound is not { } bound)
        {
            return base.FindSymbols();
        }

        IEnumerable<string> freeInBody = Body.Symbols.Where(name => name != bound.Name);
        return freeInBody.Concat(OuterOperands.SelectMany(operand => operand.Symbols));
    }
}
