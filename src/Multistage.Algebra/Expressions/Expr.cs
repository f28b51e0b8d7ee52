namespace Multistage.Algebra;

/// <summary>
/// An immutable number or formula that shares its subterms. Arithmetic collects like terms and powers but never
/// multiplies out. Two expressions are equal when they are written alike.
/// </summary>
public abstract partial class Expr : IScalar<Expr>, IEquatable<Expr>
{
    private readonly int hash;
    private string[]? symbols;

    // An equal expression met earlier. Without it, comparing two copies of an n-stage recurrence would take 2^n steps.
    private Expr? twin;

    private protected Expr(int headHash, params Expr[] operands)
    {
        Allowance.Spend(Allowance.PerOperand * (1 + operands.Length));
        Operands = operands;
        hash = headHash;
        double size = 1;
        foreach (Expr operand in operands)
        {
            hash = HashCode.Combine(hash, operand.hash);
            Depth = Math.Max(Depth, operand.Depth + 1);
            size += operand.Size;
            HasRounding |= operand.HasRounding;
        }

        Size = this is Definition ? 1 : size;
        Limits.Require(Depth, Limits.ExpressionDepth, "levels of nesting in an expression");
    }

    /// <inheritdoc/>
    public bool IsZero => this is Number { Value.IsZero: true };

    static NumberKind IScalar<Expr>.Kind => NumberKind.Formulas;

    /// <summary>The value, if this is a plain number.</summary>
    public Fraction? AsFraction => (this as Number)?.Value;

    /// <summary>The names of the free symbols, sorted.</summary>
    public IReadOnlyList<string> Symbols => symbols ??= [.. FindSymbols().Distinct().Order(StringComparer.Ordinal)];

    internal Expr[] Operands { get; }

    internal int Depth { get; }

    /// <summary>The number of nodes when printed, a named part counting as one.</summary>
    internal double Size { get; }

    /// <summary>Whether it holds a <see cref="RoundedNumber"/>.</summary>
    internal bool HasRounding { get; private protected init; }

    /// <inheritdoc/>
    public static implicit operator Expr(long value) => new Number(value);

    /// <summary>The same number.</summary>
    public static implicit operator Expr(Fraction value) => new Number(value);

    /// <inheritdoc/>
    public static Expr operator +(Expr left, Expr right) =>
        left is Number a && right is Number b ? a.Value + b.Value : Sum.Of([left, right]);

    /// <summary>The negative.</summary>
    public static Expr operator -(Expr value) => -1 * value;

    /// <inheritdoc/>
    public static Expr operator -(Expr left, Expr right) => left + -right;

    /// <inheritdoc/>
    public static Expr operator *(Expr left, Expr right) => Product.Of([left, right]);

    /// <summary>The quotient.</summary>
    /// <exception cref="InputException">The divisor is zero.</exception>
    public static Expr operator /(Expr left, Expr right) => left * right.Pow(-1);

    /// <summary>
    /// The symbol with this name: a letter, then letters, digits and underscores. For infinity, see
    /// <see cref="LimitAtInfinity"/>.
    /// </summary>
    /// <exception cref="InputException">The name has another form.</exception>
    public static Expr Symbol(string name)
    {
        if (!Variable.IsName(name))
        {
            throw new InputException(
                $"'{name}' cannot name a symbol: use a letter, then letters, digits and underscores"
            );
        }

        return new Variable(name);
    }

    /// <inheritdoc/>
    static Expr IScalar<Expr>.From(Fraction value) => value;

    static Expr IScalar<Expr>.AsExpr(Expr value) => value;

    /// <inheritdoc/>
    public Expr Pow(int exponent) => Power.Of(this, exponent);

    /// <summary>This to any power, which may be a symbol.</summary>
    public Expr Pow(Expr exponent) => Power.Of(this, exponent);

    /// <inheritdoc/>
    public bool Equals(Expr? other)
    {
        if (ReferenceEquals(this, other) || (other is not null && ReferenceEquals(twin, other)))
        {
            return true;
        }

        bool equal =
            other is not null
            && hash == other.hash
            && SameHead(other)
            && Operands.AsSpan().SequenceEqual(other.Operands);
        if (equal && Depth > 1)
        {
            twin = other;
        }

        return equal;
    }

    /// <inheritdoc/>
    public sealed override bool Equals(object? obj) => Equals(obj as Expr);

    /// <inheritdoc/>
    public sealed override int GetHashCode() => hash;

    /// <summary>
    /// Plain syntax: <c>M*(1 - (1 - Q/M)^M)</c>. The named parts of a nested form come first, as <c>p_1 = ...; </c>.
    /// </summary>
    public sealed override string ToString()
    {
        PlainPrinter printer = PlainPrinter.Standard;
        string parts = string.Concat(
            Definition.In([this]).Select(part => $"{part.Name} = {printer.Print(part.Body)}; ")
        );
        return parts + printer.Print(this);
    }

    /// <summary>The same kind of node on other operands, tidied again.</summary>
    internal abstract Expr With(Expr[] operands);

    /// <summary>Whether the nodes are alike apart from their operands.</summary>
    private protected virtual bool SameHead(Expr other) => GetType() == other.GetType();

    private protected virtual IEnumerable<string> FindSymbols() => Operands.SelectMany(operand => operand.Symbols);
}
