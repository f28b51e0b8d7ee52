namespace Multistage.Tests.Typesetting;

/// <summary>
/// A random expression, and its value at <see cref="Point"/>, worked out beside it in plain fractions.
/// </summary>
internal sealed record RandomFormula(Expr Form, Fraction Value)
{
    public static readonly (string Name, Fraction Value)[] Point =
    [
        ("n", 3),
        ("a", Fraction.Of(2, 7)),
        ("Q", Fraction.Of(-5, 3)),
        ("p_12", Fraction.Of(11, 4)),
        ("rho", Fraction.Of(1, 13)),
    ];

    public static RandomFormula[] Sample(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(i => Next(random, 1 + (i % 5)))];
    }

    private static RandomFormula Next(Random random, int depth)
    {
        if (depth == 0)
        {
            (string name, Fraction value) = Point[random.Next(Point.Length)];
            Fraction number = Fraction.Of(random.Next(-9, 10), random.Next(1, 4));
            return random.Next(3) == 0 ? new(number, number) : new(Expr.Symbol(name), value);
        }

        RandomFormula left = Next(random, depth - 1),
            right = Next(random, random.Next(depth));
        int whole = random.Next(-3, 4),
            sign = random.Next(2) == 0 ? 1 : -1;
        return random.Next(7) switch
        {
            0 => new(left.Form - right.Form, left.Value - right.Value),
            1 => new(left.Form * right.Form, left.Value * right.Value),
            2 when !right.Value.IsZero => new(left.Form / right.Form, left.Value / right.Value),
            3 when !left.Value.IsZero => new(left.Form.Pow(whole), left.Value.Pow(whole)),
            4 when !left.Value.IsZero => new(
                left.Form.Pow((sign * Expr.Symbol("n")) + (whole / 2)),
                left.Value.Pow((sign * (int)Point[0].Value.Numerator) + (whole / 2))
            ),
            5 => new(-left.Form, -left.Value),
            _ => new(left.Form + right.Form, left.Value + right.Value),
        };
    }
}
