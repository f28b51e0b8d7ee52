using System.Collections;
using System.Collections.Concurrent;
using Multistage.Buffered;
using Multistage.Circuit;
using Multistage.Deflection;
using Multistage.Derivations;
using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Unbuffered;

namespace Multistage.Tests.Robustness;

/// <summary>
/// Every public entry point stops when asked, tells its progress, and may be called from several threads at once.
/// </summary>
public sealed class LibraryTests
{
    private const long Cycles = 20_000;
    private const long Endless = 100_000_000_000;

    private static readonly Conditions Half = new() { Load = Fraction.Parse("1/2") };
    private static readonly BufferedNetwork Buffered = new()
    {
        Stages = 3,
        Buffer = 2,
        Load = Fraction.Parse("1/2"),
    };
    private static readonly QueueingNetwork Queueing = new()
    {
        Stages = 3,
        Buffer = 2,
        ArrivalRate = Fraction.Parse("1/2"),
    };
    private static readonly CircuitNetwork Circuit = new() { Stages = 3, Population = 4 };
    private static readonly DeflectionNetwork Loop = new()
    {
        Stages = 2,
        Width = 4,
        Outstanding = 2,
    };

    // Each gives a function, so that the threads of a test share one fresh network, with nothing worked out yet.
    private static readonly Dictionary<string, (string Methods, Func<Func<SolveOptions, Result>> Prepare)> Entries =
        new()
        {
            ["analyze"] = (
                "Exact Float Simulate Hybrid Stratified",
                On("paired:8", (network, by) => network.Analyze(Half, by))
            ),
            ["closed form"] = (
                "Exact",
                On("paired:8", (network, by) => network.Analyze(new() { Load = Expr.Symbol("p") }, by))
            ),
            ["pattern"] = (
                "Exact Simulate",
                On("omega:8", (network, by) => network.Analyze(Half with { Pattern = TrafficPattern.BitReversal }, by))
            ),
            ["pmf"] = ("Exact Simulate", On("paired:8", (network, by) => network.Pmf(null, Half, by))),
            ["max load"] = (
                "Float",
                On("paired:8", (network, by) => network.MaxLoad(Fraction.Parse("0.05"), null, by))
            ),
            ["faults"] = ("Exact", On("paired:8", (network, by) => network.UnderFaults(Failures.OfCount(1), Half, by))),
            ["search"] = ("Float", () => by => FaultModel.Search("random:8", 3, Failures.OfCount(1), options: by)),
            ["circuit"] = ("Exact Float Chain Simulate", () => (Circuit with { Stages = 2, Population = 3 }).Analyze),
            ["circuit hot spot"] = ("Float", () => (Circuit with { HotSpot = Fraction.Parse("0.3") }).Analyze),
            ["buffered"] = ("Exact Float Simulate", () => Buffered.Analyze),
            ["buffered closed form"] = ("Exact", () => (Buffered with { Stages = 2, Load = Expr.Symbol("p") }).Analyze),
            ["least buffer"] = ("Float", () => by => Buffered.LeastBuffer(Fraction.Parse("1e-6"), by)),
            ["roots"] = ("Float", () => (Buffered with { Radix = 3, Buffer = 4 }).Roots),
            ["queueing"] = ("Exact Float Simulate", () => Queueing.Analyze),
            ["deflection"] = ("Float Simulate", () => Loop.Analyze),
            ["script"] = ("Exact", () =>
                by => Derivation.Run("a = (1 + x)^3; b = a / (1 + x); check b == 1 + 2*x + x^2", by)
            ),
        };

    public static TheoryData<string, Method> Cases
    {
        get
        {
            TheoryData<string, Method> cases = [];
            foreach ((string name, (string methods, _)) in Entries)
            {
                Array.ForEach(methods.Split(' '), method => cases.Add(name, Enum.Parse<Method>(method)));
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void WorkStopsAtItsFirstReportOfProgress(string entry, Method method)
    {
        using var stop = new CancellationTokenSource();
        ConcurrentBag<double> shares = [];
        SolveOptions options = Options(method, Endless) with
        {
            Cancellation = stop.Token,
            Progress = new Listener(share =>
            {
                shares.Add(share);
                stop.Cancel();
            }),
        };
        Result result = null;
        Exception error = Record.Exception(() => result = Entries[entry].Prepare()(options));
        Assert.NotEmpty(shares);
        Assert.All(shares, share => Assert.InRange(share, 0, 1));
        Assert.True(error is OperationCanceledException || result?.Samples < Endless || shares.Min() == 1, $"{error}");
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void WorkThatIsAlreadyCancelledGivesNoFullResult(string entry, Method method)
    {
        Result result = null;
        SolveOptions options = Options(method, Endless) with { Cancellation = new(canceled: true) };
        Exception error = Record.Exception(() => result = Entries[entry].Prepare()(options));
        Assert.True(error is OperationCanceledException || result?.Samples < Endless, $"{error}");
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task ThreadsThatShareAModelAgreeWithOneAlone(string entry, Method method)
    {
        const int Callers = 4;
        Func<SolveOptions, Result> shared = Entries[entry].Prepare();
        using var start = new Barrier(Callers);
        string[] together = await Task.WhenAll(Enumerable.Range(1, Callers).Select(OnItsOwnThread));
        string alone = Written(Entries[entry].Prepare()(Options(method, Cycles)));
        Assert.Matches(@"\d", alone);
        Assert.All(together, answer => Assert.Equal(alone, answer));

        Task<string> OnItsOwnThread(int threads) =>
            Task.Factory.StartNew(
                () => Call(threads),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );

        string Call(int threads)
        {
            start.SignalAndWait();
            return Written(shared(Options(method, Cycles) with { Threads = threads }));
        }
    }

    [Theory]
    [InlineData("buffered", Method.Exact)]
    [InlineData("buffered", Method.Simulate)]
    [InlineData("buffered closed form", Method.Exact)]
    [InlineData("least buffer", Method.Float)]
    [InlineData("roots", Method.Float)]
    [InlineData("queueing", Method.Exact)]
    [InlineData("queueing", Method.Simulate)]
    public void ResultsOfQueuesCompareByValueAndPrintTheirLists(string entry, Method method)
    {
        Result one = Entries[entry].Prepare()(Options(method, Cycles));
        Result other = Entries[entry].Prepare()(Options(method, Cycles));
        Assert.True(one.Equals(other));
        Assert.Equal(one.GetHashCode(), other.GetHashCode());
        Assert.DoesNotMatch(@"System\.|Multistage\.", one.ToString());
    }

    [Fact]
    public void AStageCopiesThePmfThatItIsGiven()
    {
        Quantity one = Quantity.Exactly(1);
        List<Quantity> pmf = [one];
        var built = new BufferedStage(one, one, one, pmf);
        QueueingStage changed = new QueueingStage(one, one, one, one, []) with { Pmf = pmf };
        pmf.Clear();
        Assert.Single(built.Pmf);
        Assert.Single(changed.Pmf);
    }

    private static Func<Func<SolveOptions, Result>> On(string family, Func<Network, SolveOptions, Result> solve) =>
        () =>
        {
            Network network = Network.Family(family);
            return options => solve(network, options);
        };

    private static SolveOptions Options(Method method, long cycles) =>
        new()
        {
            Method = method,
            Threads = 1,
            Budget = new() { Operations = 1e18 },
            Sampling = new()
            {
                Cycles = method is Method.Simulate or Method.Hybrid or Method.Stratified ? cycles : null,
            },
        };

    /// <summary>Everything public in a result, since a record prints only the start of a long list.</summary>
    private static string Written(object value) =>
        value switch
        {
            null or string or Quantity or Expr or ValueType or Network => $"{value}",
            IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Written))}]",
            _ => Written(value.GetType().GetProperties().Select(property => property.GetValue(value))),
        };

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
