using Multistage.Algebra;

namespace Multistage.Tests.Algebra;

public class SimplifyTests
{
    private static readonly Expr A = Expr.Symbol("a");
    private static readonly Expr B = Expr.Symbol("b");
    private static readonly Expr C = Expr.Symbol("c");
    private static readonly Expr J = Expr.Symbol("J");
    private static readonly Expr K = Expr.Symbol("k");
    private static readonly Expr M = Expr.Symbol("M");
    private static readonly Expr N = Expr.Symbol("n");
    private static readonly Expr P = Expr.Symbol("p");
    private static readonly Expr Q = Expr.Symbol("Q");
    private static readonly Expr S = Expr.Symbol("s");

    private static readonly Expr Two = 2;
    private static readonly Expr Half = Fraction.Of(1, 2);
    private static readonly Expr Idle = 1 - (Q / M);
    private static readonly Expr Quiet = 1 - (Q / 4);
    private static readonly Expr Named = Definition.Of("x", (A + B).Pow(5) + C);
    private static readonly Expr Dilated =
        ((2 * Q * Quiet.Pow(7)) + (2 * (1 - Quiet.Pow(8) - (2 * Q * Quiet.Pow(7))))) / (2 * Q);

    public static TheoryData<Expr, string> Simplified =>
        new()
        {
            { M * (1 - Idle.Pow(M)), "M*(1 - (1 - Q/M)^M)" },
            { Dilated, "(1 - (1 + 3*Q/4)*(1 - Q/4)^7)/Q" },
            { Dilated.Expand(), "(1 - (1 + 3*Q/4)*(1 - Q/4)^7)/Q" },
            { 1 / (1 + (S / 2)), "2/(s + 2)" },
            { Two.Pow(J) * 2 / (J + 2), "2^(J + 1)/(J + 2)" },
            { Two.Pow(J + 1) - Two.Pow(J), "2^J" },
            { ((1 + (1 / P)).Pow(3) - 1) * P, "3 + 3/p + 1/p^2" },
            { (A / (A + B + C)) + (B / (A + B + C)) + (C / (A + B + C)), "1" },
            { P + ((K - 1) * P * P / (2 * K * (1 - P))), "p + p^2*(k - 1)/(2*k*(1 - p))" },
            { (A * A).Pow(Half), "(a^2)^(1/2)" },
            { (-Two).Pow((N + 1) / 2), "(-2)^((n + 1)/2)" },
            { Definition.Of("x", A + B) - B, "a" },
            { Named * (1 - Named), "x = c + (a + b)^5; x*(1 - x)" },
        };

    public static TheoryData<Expr, string> Factored =>
        new()
        {
            { (A * A) - (B * B), "(a + b)*(a - b)" },
            { ((A + B - 1) * N) + (A * A) + (A * B) - A, "(a + n)*(a + b - 1)" },
            { (P / 2) - (P * P / 2), "p*(1 - p)/2" },
            { (P.Pow(4) - 1) / ((P * P) + (2 * P) + 1), "(p - 1)*(1 + p^2)/(p + 1)" },
        };

    public static TheoryData<Expr, Expr> Identities =>
        new()
        {
            { Two.Pow(J + 1), 2 * Two.Pow(J) },
            { ((Expr)4).Pow(N), Two.Pow(N).Pow(2) },
            { Idle.Pow(M), ((M - Q) / M).Pow(M) },
            { Idle.Pow(M - 1) * (M - Q) / M, Idle.Pow(M) },
            { (P / K).Pow(N), P.Pow(N) / K.Pow(N) },
            { (1 - P).Pow(N) * (1 - Q).Pow(N), (1 - P - Q + (P * Q)).Pow(N) },
            { Two.Pow(N).Pow(K), Two.Pow(N * K) },
            { Exp(A + B), Exp(A) * Exp(B) },
            { (Exp(A / 2) + 1) * (Exp(A / 2) - 1), Exp(A) - 1 },
            { Exp(2 * Log(A)), A * A },
            { Log(6 * Exp(A)), Log(2) + Log(3) + A },
            { (Two.Pow(Half) + 1) * (Two.Pow(Half) - 1), 1 },
            { ((Expr)8).Pow(Half) * ((Expr)3).Pow(Half), 2 * ((Expr)6).Pow(Half) },
            { (A.Pow(Half) + 1).Pow(2), A + (2 * A.Pow(Half)) + 1 },
            { Binomial(N + 1, K + 1), Binomial(N, K) + Binomial(N, K + 1) },
            { K * Binomial(N, K), N * Binomial(N - 1, K - 1) },
            { Binomial(N, 2), N * (N - 1) / 2 },
        };

    public static TheoryData<Expr, Expr> NonIdentities =>
        new()
        {
            { (A * A).Pow(Half), A },
            { (A * A).Pow(N / 2), A.Pow(N) },
            { (-A).Pow(N), A.Pow(N) },
            { (1 - P).Pow(N), (P - 1).Pow(N) },
            { (A + B).Pow(N), A.Pow(N) + B.Pow(N) },
            { Binomial(N + 1, K), Binomial(N, K) },
        };

    [Theory]
    [MemberData(nameof(Simplified), DisableDiscoveryEnumeration = true)]
    public void SimplifyPrintsWhatAPersonWrites(Expr expression, string printed) =>
        Assert.Equal(printed, expression.Simplify().ToString());

    [Theory]
    [MemberData(nameof(Factored), DisableDiscoveryEnumeration = true)]
    public void FactorPrintsAProduct(Expr expression, string printed) =>
        Assert.Equal(printed, expression.Factor().ToString());

    [Theory]
    [MemberData(nameof(Identities), DisableDiscoveryEnumeration = true)]
    public void IdentitiesAreProved(Expr left, Expr right) => Assert.True(Canonical.IsZero(left - right));

    [Theory]
    [MemberData(nameof(NonIdentities), DisableDiscoveryEnumeration = true)]
    public void FalseClaimsAboutPowersAreLeftOpen(Expr left, Expr right) => Assert.Null(Canonical.Decide(left - right));

    [Fact]
    public void PlainSymbolsDecideBothWays()
    {
        Assert.True(Canonical.Decide((A + B).Pow(2) - (A - B).Pow(2) - (4 * A * B)));
        Assert.False(Canonical.Decide((A + B).Pow(2) - (A * A) - (B * B)));
    }

    [Fact]
    public void ExpandKeepsSymbolicPowers() =>
        Assert.Equal("M - M*(1 - Q/M)^(M - 1)", (M * (1 - Idle.Pow(M - 1))).Expand().ToString());

    private static Call Exp(Expr x) => new(Function.Exp, x);

    private static Call Log(Expr x) => new(Function.Log, x);

    private static Call Binomial(Expr n, Expr k) => new(Function.Binomial, n, k);
}
