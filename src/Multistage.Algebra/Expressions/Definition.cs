namespace Multistage.Algebra;

/// <summary>A part that prints as its name and is listed under "where". It means its body, and keeps a recurrence one line a stage.</summary>
internal sealed class Definition(string name, Expr body) : Expr(name.GetHashCode(StringComparison.Ordinal), body)
{
    public string Name => name;

    public Expr Body => Operands[0];

    /// <summary>Names <paramref name="body"/>, unless it is no longer than a name.</summary>
    public static Expr Of(string name, Expr body) => body is Number or Variable or Definition ? body : new Definition(name, body);

    /// <summary>The distinct named parts, each after those that it uses.</summary>
    public static List<Definition> In(IEnumerable<Expr> expressions)
    {
        List<Definition> found = [];
        HashSet<Expr> seen = [];
        foreach (Expr expression in expressions)
        {
            Visit(expression);
        }

        return found;

        void Visit(Expr node)
        {
            if (node.Depth > 0 && seen.Add(node))
            {
                Array.ForEach(node.Operands, Visit);
                if (node is Definition definition)
                {
                    found.Add(definition);
                }
            }
        }
    }

    internal override Expr With(Expr[] operands) => Of(name, operands[0]);

    private protected override bool SameHead(Expr other) => other is Definition definition && definition.Name == name;
}
