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

    /// <summary>The same expression, with parts renamed where two differ under one name or share it with a symbol.</summary>
    public static Expr WithDistinctNames(Expr expression)
    {
        List<Definition> parts = In([expression]);
        HashSet<string> taken = parts.Count == 0 ? [] : [.. expression.Symbols];
        if (parts.TrueForAll(part => taken.Add(part.Name)))
        {
            return expression;
        }

        taken = [.. expression.Symbols];
        return expression.Fold<Expr>((node, renamed) =>
        {
            if (node is not Definition part)
            {
                return node.Map(renamed);
            }

            Expr body = renamed(part.Body);
            string stem = part.Name.TrimEnd("0123456789_".ToCharArray());
            return new Definition(Enumerable.Range(1, int.MaxValue - 1).Select(i => $"{stem}_{i}").Prepend(part.Name).First(taken.Add), body);
        });
    }

    internal override Expr With(Expr[] operands) => Of(name, operands[0]);

    private protected override bool SameHead(Expr other) => other is Definition definition && definition.Name == name;
}
