using System.Text.Json;

namespace Multistage.Tests.Derivations;

public class ScriptTests
{
    [Theory]
    [InlineData("M * mean(concentrate(switch(copies(source(Q), M), 1/M), 1))", "M*(1 - (1 - Q/M)^M)")]
    [InlineData("f(p) = 2*p/(2 + p); iterate(f, 1, s)", "2/(s + 2)")]
    [InlineData("expand(mean(concentrate[switch[bundle[{1-q, q}, {1-q, q}], .5], 1]))", "q - q^2/4")]
    [InlineData("expand((1 + z)^2 * (1 + z)^2)", "1 + 4*z + 6*z^2 + 4*z^3 + z^4")]
    [InlineData("simplify(a/(a+b+c) + b/(a+b+c) + c/(a+b+c))", "1")]
    [InlineData("-2^2 + 2^-1 + 2^3^2 + 50%", "509")]
    [InlineData("2 × ρ² − ρ**2 + 0·μ₁", "rho^2")]
    [InlineData("x = copies(source(1/3), 4); sum(k * prob(x, k), k, 0, 4) + variance(x)", "20/9")]
    [InlineData("prob(inverse((1 - q + q*z)^3), 3)", "q^3")]
    [InlineData("mean(inverse(exp(a*(z - 1))))", "a")]
    [InlineData("g = p; f(p) = p*g; iterate(f, 1, 3)", "p^3")]
    [InlineData("f(x) = concentrate(switch(bundle(x, x), 1/2), 1); mean(iterate(f, source(1), 2))", "39/64")]
    [InlineData("success(\"paired:8\", 1/2)", "981539569/1073741824")]
    public void Evaluates(string script, string expected) =>
        Assert.Equal(expected, Tool.Json($"eval '{script}'")[0].Exact("result"));

    [Theory]
    [InlineData(
        "x = 1\ny = 2 * (x + )",
        2,
        "line 2, column 14: expected a number, a name or a bracket, not ')'\n  y = 2 * (x + )\n               ^"
    )]
    [InlineData("2p", 2, "a product needs its *")]
    [InlineData("sum(1/2^k, k, 1, ∞n)", 2, "a product needs its *")]
    [InlineData("1/(x - x)", 2, "division by zero")]
    [InlineData("d = (x + 1)^2 - x^2 - 2*x - 1; d/d", 2, "division by zero")]
    [InlineData("{1/2, 1/3}", 2, "must sum to 1, not 5/6")]
    [InlineData("{p, p}", 2, "must sum to 1")]
    [InlineData("source(3/2)", 2, "between 0 and 1")]
    [InlineData("maen(source(p))", 2, "unknown function 'maen'; did you mean 'mean'?")]
    [InlineData("mean(1)", 2, "expected a PMF")]
    [InlineData("switch(source(p))", 2, "expected switch(pmf, q), not 1 argument")]
    [InlineData("note \"open", 2, "no closing quote")]
    [InlineData("", 2, "no statements")]
    [InlineData("f(x) = f(x + 1); f(0)", 3, "endless")]
    [InlineData("2^2^2^2^2^2", 3, "line 1")]
    [InlineData("f(p) = 1 - (1 - p/2)^2; expand(iterate(f, p, 20))", 3, "limit")]
    public void ErrorsNameTheirPlace(string script, int status, string message)
    {
        Printed printed = Tool.Run("eval -", script);
        Assert.Contains(message, printed.Errors, StringComparison.Ordinal);
        Assert.Equal(status, printed.Status);
    }

    [Fact]
    public void DeepBracketsAreRefused() =>
        Assert.Contains(
            "nested more than",
            Tool.Run("eval -", new string('(', 10_000) + "1" + new string(')', 10_000)).Errors,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("(a + b)^2 == a^2 + 2*a*b + b^2", "proved", 0)]
    [InlineData("(a + b)^2 == a^2 + b^2", "refuted", 1)]
    [InlineData("switch(source(p), q) == source(p*q)", "proved", 0)]
    [InlineData("2/3 ~ 0.667", "proved", 0)]
    [InlineData("2/3 ~ 0.6660", "refuted", 1)]
    [InlineData("1/2 > 2/3", "refuted", 1)]
    [InlineData("numeric(1/3, 5) == 1/3", "undecided", 3)]
    public void ChecksHaveVerdicts(string claim, string verdict, int status)
    {
        Printed printed = Tool.Run("derive - --format json", $"check {claim}");
        Assert.Equal(
            (verdict, status),
            (printed.Runs[0].Table("checks")[0].GetProperty("verdict").GetString(), printed.Status)
        );
    }

    [Fact]
    public void AHugeFractionBecomesAFloatThatSaysSo()
    {
        JsonElement run = Tool.Json("eval '(1 - 1e-9)^(10^9)'")[0];
        Assert.Equal("float", run.Method());
        Near.Relative(Math.Exp(-1 - 5e-10), run.Value("result"));
        Assert.StartsWith("Not exact", run.GetProperty("notes")[0].GetString(), StringComparison.Ordinal);
        Assert.Equal(3, Tool.Run("eval '(1 - 1e-9)^(10^9)' --method exact").Status);
    }
}
