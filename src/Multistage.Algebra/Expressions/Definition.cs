namespace Multistage.Algebra;

/// <summary>
/// A part that prints as its name and is listed under "where". It means its body, and keeps a recurrence one line a
/// stage.
/// </summary>
internal sealed class Definition(string name, Expr body) : Expr(name.GetHashCode(StringComparison.Ordinal), body)
{
    public string Name => name;

    public Expr Body => Operands[0];

    /// <summary>Names <paramref name="body"/>, unless it is no longer than a name.</summary>
    public static Expr Of(string name, Expr body) =>
        body is Number or Variable or Definition ? body : new Definition(name, body);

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

    /// <summary>
    /// The same expression, fit to print: long parts that recur are named, and no name has two meanings.
    /// </summary>
    public static Expr ForPrinting(Expr expression) => WithDistinctNames(WithRepeatsNamed(expression));

    /// <summary>
    /// Written out, a formula that reuses its subterms can be exponentially longer than it is in memory.
    /// </summary>
    private static Expr WithRepeatsNamed(Expr expression)
    {
        const double LongestWrittenOut = 1000,
            ShortestNamed = 20;
        if (expression.Size <= LongestWrittenOut)
        {
            return expression;
        }

        Dictionary<Expr, int> uses = [];
        expression.Fold<bool>(
            (node, visit) =>
                node
                    .Operands.Where(part => part.Size >= ShortestNamed)
                    .All(part =>
                    {
                        uses[part] = uses.GetValueOrDefault(part) + 1;
                        return visit(part);
                    })
        );
        int named = 0;
        return !uses.Values.Any(count => count > 1)
            ? expression
            : expression.Fold<Expr>(
                (node, shorten) =>
                    node.Map(shorten) is var part
                    && uses.GetValueOrDefault(node) > 1
                    && part.Size >= ShortestNamed
                    && part.Symbols.Count > 0
                        ? Of($"t_{++named}", part)
                        : part
            );
    }

    public static Expr WithDistinctNames(Expr expression)
    {
        List<Definition> parts = In([expression]);
        HashSet<string> taken = parts.Count == 0 ? [] : [.. expression.Symbols];
        if (parts.TrueForAll(part => taken.Add(part.Name)))
        {
            return expression;
        }

        taken = [.. expression.Symbols];
        return expression.Fold<Expr>(
            (node, renamed) =>
            {
                if (node is not Definition part)
                {
                    return node.Map(renamed);
                }

                Expr body = renamed(part.Body);
                string stem = part.Name.TrimEnd("0123456789_".ToCharArray());
                return new Definition(
                    Enumerable
                        .Range(1, int.MaxValue - 1)
                        .Select(i => $"{stem}_{i}")
                        .Prepend(part.Name)
                        .First(taken.Add),
                    body
                );
            }
        );
    }

    internal override Expr With(Expr[] operands) => Of(name, operands[0]);

    private protected override bool SameHead(Expr other) => other is Definition definition && definition.Name == name;
}
