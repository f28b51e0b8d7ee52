namespace Multistage.Algebra;

/// <summary>A free symbol.</summary>
internal sealed class Variable(string name) : Expr(name.GetHashCode(StringComparison.Ordinal))
{
    public string Name => name;

    public static bool IsName(string text) =>
        text.Length > 0 && char.IsLetter(text[0]) && text.All(c => char.IsLetterOrDigit(c) || c == '_');

    internal override Expr With(Expr[] operands) => this;

    private protected override bool SameHead(Expr other) => other is Variable variable && variable.Name == name;

    private protected override IEnumerable<string> FindSymbols() => [name];
}
