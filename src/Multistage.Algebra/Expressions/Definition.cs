namespace Multistage.Algebra;

/// <summary>
/// A part that prints as its name and is listed under "where". It means its body, and keeps a recurrence one line a
/// stage.
/// </summary>
internal sealed class Definition(string name, Expr body) : Expr(name.GetHashCode(StringComparison.Ordinal), body)
{
    // In nodes: a formula up to the first size is printed as it is, and a part below the second gets no name.
    private const double LongestWrittenOut = 1000;
    private const double ShortestNamed = 20;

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
        if (expression.Size <= LongestWrittenOut)
        {
            return expression;
        }

        Dictionary<Expr, int> uses = UsesOfLongParts(expression);
        if (!uses.Values.Any(count => count > 1))
        {
            return expression;
        }

        int named = 0;
        return expression.Fold<Expr>(Shorten);

        Expr Shorten(Expr node, Func<Expr, Expr> shortened)
        {
            Expr part = node.Map(shortened);
            bool deservesName =
                uses.GetValueOrDefault(node) > 1 && part.Size >= ShortestNamed && part.Symbols.Count > 0;
            if (!deservesName)
            {
                return part;
            }

            named++;
            return Of($"t_{named}", part);
        }
    }

    /// <summary>How often each long part is an operand of a distinct node.</summary>
    private static Dictionary<Expr, int> UsesOfLongParts(Expr expression)
    {
        Dictionary<Expr, int> uses = [];
        Visit(expression);
        return uses;

        void Visit(Expr node)
        {
            foreach (Expr part in node.Operands.Where(part => part.Size >= ShortestNamed))
            {
                int earlierUses = uses.GetValueOrDefault(part);
                uses[part] = earlierUses + 1;
                if (earlierUses == 0)
                {
                    Visit(part);
                }
            }
        }
    }

    /// <summary>
    /// The same expression, with each part renamed whose name is that of a symbol or an earlier part.
    /// </summary>
    public static Expr WithDistinctNames(Expr expression)
    {
        List<Definition> parts = In([expression]);
        if (parts.Count == 0)
        {
            return expression;
        }

        HashSet<string> taken = [.. expression.Symbols];
        bool areDistinct = parts.TrueForAll(part => taken.Add(part.Name));
        if (areDistinct)
        {
            return expression;
        }

        taken = [.. expression.Symbols];
        return expression.Fold<Expr>(Rename);

        Expr Rename(Expr node, Func<Expr, Expr> renamed)
        {
            if (node is not Definition part)
            {
                return node.Map(renamed);
            }

            Expr body = renamed(part.Body);
            return new Definition(TakeName(part.Name, taken), body);
        }
    }

    /// <summary>Takes the wanted name, or else the first free one with its stem: p_1, p_2, ... for p_7.</summary>
    private static string TakeName(string wanted, HashSet<string> taken)
    {
        string stem = wanted.TrimEnd("0123456789_".ToCharArray());
        string free = wanted;
        for (int i = 1; taken.Contains(free); i++)
        {
            free = $"{stem}_{i}";
        }

        taken.Add(free);
        return free;
    }

    internal override Expr With(Expr[] operands) => Of(name, operands[0]);

    private protected override bool SameHead(Expr other) => other is Definition definition && definition.Name == name;
}
