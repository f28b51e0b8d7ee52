using CsCheck;
using Multistage.Chains;

namespace Multistage.Tests.Chains;

public class MarkovChainTests
{
    private static readonly SolveOptions Options = new();

    // Mostly zeros, so that transient states and several closed classes are common.
    private static readonly Gen<Fraction> Rates = Gen.Select(Gen.Int[-60, 40], Gen.Int[1, 12])
        .Select((top, bottom) => Fraction.Of(Math.Max(0, top), bottom));

    private static readonly Gen<Fraction[][]> Matrices = Gen.Int[1, 9]
        .SelectMany(size => Rates.Array[size].Array[size]);

    private static readonly Gen<Fraction[][]> SolvableMatrices = Matrices.Where(rates =>
        ClassesByClosure(rates).Length == 1
    );

    [Fact]
    public void ThreeServersLoseByErlangsFormula()
    {
        Expr a = Expr.Symbol("a");
        Expr[][] rates =
        [
            [0, a, 0, 0],
            [1, 0, a, 0],
            [0, 2, 0, a],
            [0, 0, 3, 0],
        ];
        var loss = RationalFunction.Of(a.Pow(3) / (6 + (6 * a) + (3 * a.Pow(2)) + a.Pow(3)));
        Assert.Equal(loss, Chain(rates, RationalFunction.Of).Law(Options)[^1]);

        MarkovChain<Expr> chain = Chain(rates, rate => rate);
        Assert.Equal(loss, RationalFunction.Of(chain.Law(Options)[^1]));

        // The mean number of busy servers is the load that is carried.
        Expr busy = chain.Means([servers => servers], Options)[0];
        Assert.Equal(RationalFunction.Of(a) * (1 - loss), RationalFunction.Of(busy));
    }

    [Fact]
    public void ChancesOfAStepServeAsRates()
    {
        Expr a = Expr.Symbol("a");
        Expr b = Expr.Symbol("b");
        Expr[][] chances =
        [
            [1 - a, a],
            [b, 1 - b],
        ];
        RationalFunction[] expected = [RationalFunction.Of(b / (a + b)), RationalFunction.Of(a / (a + b))];
        Assert.Equal(expected, Chain(chances, RationalFunction.Of).Law(Options));
    }

    [Fact]
    public void APeriodicChainHasItsLaw()
    {
        // Ehrenfest's urn with two balls.
        Fraction half = Fraction.Of(1, 2);
        Fraction[][] chances =
        [
            [0, 1, 0],
            [half, 0, half],
            [0, 1, 0],
        ];
        AssertLaw([half / 2, half, half / 2], chances);
    }

    [Fact]
    public void TransientStatesHaveNoProbability()
    {
        Fraction[][] rates =
        [
            [0, 1, 5, 0],
            [0, 0, 0, 3],
            [2, 0, 0, 7],
            [0, 1, 0, 0],
        ];
        AssertLaw([0, Fraction.Of(1, 4), 0, Fraction.Of(3, 4)], rates);
    }

    [Fact]
    public void AGamblersRuinHasNoSingleLaw()
    {
        Fraction[][] rates =
        [
            [1, 0, 0],
            [1, 0, 1],
            [0, 0, 1],
        ];
        MarkovChain<Fraction> chain = Chain(rates, rate => rate);
        Assert.Equal([0, 2], chain.ClosedClasses().Select(Assert.Single));
        Assert.Contains("no single steady state", Assert.Throws<LimitException>(() => chain.Law(Options)).Message);
        Assert.Throws<LimitException>(() => Chain(rates, Real.From).Means([state => state], Options));
    }

    [Fact]
    public void FloatsKeepTheDigitsOfRareStates() =>
        Near.Relative(0.999e-270, Queue<Real>(91, 1, 1000).Law(Options)[^1].Value);

    [Theory]
    [InlineData(1, 1000)]
    [InlineData(1000, 1)]
    public void FloatsRefuseWhatTheyCannotHold(int up, int down) =>
        Assert.Throws<FixedLimitException>(() => Queue<Real>(200, up, down).Law(Options));

    [Fact]
    public void FloatsRefuseAFlowThatUnderflowsBetweenLikelyStates()
    {
        // State 1 is reached at a rate of 9e-324, which floats round to 1e-323, though its probability is 9e-24.
        Fraction rare = 3 * Fraction.Of(1, 10).Pow(162);
        Fraction[][] rates =
        [
            [0, 0, rare],
            [Fraction.Of(1, 10).Pow(300), 0, 0],
            [1, rare, 0],
        ];
        Assert.Throws<FixedLimitException>(() => Chain(rates, Real.From).Law(Options));
    }

    [Fact]
    public void RatesOfAnySizeGiveTheRightLawOrARefusal()
    {
        Gen<Fraction> anySize = Gen.Select(Gen.Int[0, 2], Gen.Int[-300, 300])
            .Select((digit, power) => digit * Fraction.Of(10, 1).Pow(power));
        int answered = 0;
        Gen.Int[2, 4]
            .SelectMany(size => anySize.Array[size].Array[size])
            .Where(rates => ClassesByClosure(rates).Length == 1)
            .Holds(200, rates =>
            {
                try
                {
                    AssertLaw(Reduced(rates), rates);
                    answered++;
                }
                catch (FixedLimitException refusal)
                {
                    Assert.Contains("range of floats", refusal.Message);
                }
            });
        Assert.InRange(answered, 60, 200);
    }

    [Fact]
    public void BothSolversKeepTheBudget()
    {
        var small = new SolveOptions { Budget = new Budget { Operations = 100 } };
        Assert.Throws<OverBudgetException>(() => Queue<Fraction>(50, 1, 2).Law(small));
        Assert.Throws<OverBudgetException>(() => Queue<Real>(50, 1, 2).Law(small));
        Assert.Throws<OverBudgetException>(() => Queue<Expr>(50, 1, 2).Law(small));
    }

    [Fact]
    public void APrimeThatDividesTheDeterminantIsPassedOver()
    {
        // The determinant of two states is the sum of their rates.
        int[] primes = SmallPrimes.Covering(1000);
        Assert.Equal(Fraction.Of(1, primes[0]), Queue<Fraction>(2, 1, primes[0] - 1).Law(Options)[^1]);

        Fraction product = primes.Aggregate((Fraction)1, (all, prime) => all * prime);
        MarkovChain<Fraction> unlucky = Queue<Fraction>(2, 1, product - 1);
        Assert.Contains("every prime", Assert.Throws<LimitException>(() => unlucky.Law(Options)).Message);
    }

    [Fact]
    public void ClosedClassesAreThoseOfTheTransitiveClosure()
    {
        Gen<Fraction> seldom = Gen.Int[0, 5].Select(draw => (Fraction)(draw / 5));
        Gen.Int[1, 9]
            .SelectMany(size => seldom.Array[size].Array[size])
            .Holds(500, rates => Assert.Equal(ClassesByClosure(rates), Chain(rates, rate => rate).ClosedClasses()));
    }

    [Fact]
    public void TheSolversAgreeOnALawThatBalances() => SolvableMatrices.Holds(300, rates =>
        {
            Fraction[] law = Reduced(rates);
            AssertLaw(law, rates);
            Assert.Equal(1, law.Total());
            for (int state = 0; state < law.Length; state++)
            {
                Fraction inflow = law.Select((chance, from) => chance * rates[from][state]).Total();
                Assert.Equal(inflow, law[state] * rates[state].Total());
            }
        });

    [Fact]
    public void TheSolversAgreeOnRewardsOfAnySignAndSize()
    {
        Gen<Fraction> values = Gen.Select(Gen.Int[-50, 50], Gen.Int[-30, 30])
            .Select((digits, power) => digits * Fraction.Of(10, 1).Pow(power));
        Gen.Select(SolvableMatrices, values.Array[9].Array[0, 3])
            .Holds(200, drawn =>
            {
                (Fraction[][] rates, Fraction[][] tables) = drawn;
                Fraction[] law = Reduced(rates);
                IEnumerable<Fraction> expected = tables.Select(table =>
                    law.Zip(table, (chance, value) => chance * value).Total()
                );
                Func<int, Fraction>[] rewards = Array.ConvertAll<Fraction[], Func<int, Fraction>>(tables, table =>
                    state => table[state]
                );
                Assert.Equal(expected, Chain(rates, rate => rate).Means(rewards, Options));
            });
    }

    private static void AssertLaw(Fraction[] expected, Fraction[][] rates)
    {
        Assert.Equal(expected, Chain(rates, rate => rate).Law(Options));
        Real[] floats = Chain(rates, Real.From).Law(Options);
        Assert.All(expected, (chance, state) => Near.Relative(chance.ToDouble(), floats[state].Value));
    }

    private static Fraction[] Reduced(Fraction[][] rates) =>
        new StateReduction<Fraction>(Chain(rates, rate => rate), ClassesByClosure(rates)[0], Options).Law();

    private static MarkovChain<T> Chain<TEntry, T>(TEntry[][] matrix, Func<TEntry, T> convert)
        where T : IScalar<T> => new(matrix.Select(row => row.Select(convert).Index().ToDictionary()));

    /// <summary>A birth and death process with constant rates.</summary>
    private static MarkovChain<T> Queue<T>(int states, Fraction up, Fraction down)
        where T : IScalar<T>
    {
        Dictionary<int, T>[] rates = [.. Enumerable.Range(0, states).Select(_ => new Dictionary<int, T>())];
        for (int state = 1; state < states; state++)
        {
            rates[state - 1][state] = T.From(up);
            rates[state][state - 1] = T.From(down);
        }

        return new(rates);
    }

    /// <summary>By Warshall's algorithm: a state is recurrent if all that it reaches lead back to it.</summary>
    private static int[][] ClassesByClosure(Fraction[][] rates)
    {
        int[] states = [.. Enumerable.Range(0, rates.Length)];
        SortedSet<int>[] reached = Array.ConvertAll(states, from => new SortedSet<int>(
            states.Where(to => to == from || !rates[from][to].IsZero)
        ));
        foreach (int via in states)
        {
            foreach (int from in states.Where(from => from != via && reached[from].Contains(via)))
            {
                reached[from].UnionWith(reached[via]);
            }
        }

        IEnumerable<int> recurrent = states.Where(from => reached[from].All(to => reached[to].Contains(from)));
        return [.. recurrent.Where(state => state == reached[state].Min).Select(state => reached[state].ToArray())];
    }
}
