namespace Multistage.Algebra;

/// <summary>Puts a value for a free symbol. Subterms without the symbol are kept as they are, so held numbers stay held.</summary>
internal static class Substitution
{
    public static bool Has(this Expr expression, string name) => expression.Symbols.Contains(name);

    /// <summary>A symbol like <paramref name="stem"/> that is free in none of <paramref name="others"/>.</summary>
    public static Variable Fresh(string stem, params Expr[] others) => new(
        Enumerable.Range(1, int.MaxValue - 1).Select(i => $"{stem}{i}").Prepend(stem)
            .First(name => !others.Any(other => other.Has(name))));

    public static Expr Apply(Expr expression, string name, Expr value) => expression.Fold<Expr>((node, changed) =>
    {
        if (!node.Has(name))
        {
            return node;
        }

        if (node is not Call { Bound: { } bound, Operands: [var body, _, var from, var to] })
        {
            return node is Variable ? value : node.Map(changed);
        }

        if (bound.Name != name && body.Has(name))
        {
            // The value must not be captured by the bound symbol.
            Variable renamed = value.Has(bound.Name) ? Fresh(bound.Name, body, value) : bound;
            (body, bound) = (changed(renamed == bound ? body : Apply(body, bound.Name, renamed)), renamed);
        }

        return node.With([body, bound, changed(from), changed(to)]);
    });
}
