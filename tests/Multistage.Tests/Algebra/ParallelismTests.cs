using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Multistage.Algebra;

namespace Multistage.Tests.Algebra;

public class ParallelismTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(8)]
    public void NestedLoopsShareTheThreadsOfTheirScope(int threads)
    {
        int busy = 0;
        ConcurrentBag<int> seen = [];
        Parallelism.Within(threads, () => Fork(depth: 4));
        Assert.Equal(16, seen.Count);
        Assert.InRange(seen.Max(), 1, threads);

        bool Fork(int depth)
        {
            if (depth > 0)
            {
                Parallelism.For(2, _ => Fork(depth - 1));
                return true;
            }

            seen.Add(Interlocked.Increment(ref busy));
            Thread.Sleep(2);
            Interlocked.Decrement(ref busy);
            return true;
        }
    }

    [Fact]
    public void AScopeNeverWidensItsOuterOneAndEndsWithItsWork()
    {
        Assert.Equal(3, Parallelism.Within(3, () => Parallelism.Within(7, () => Parallelism.Threads)));
        Assert.ThrowsAny<LimitException>(() => Parallelism.Within<int>(99, () => throw new LimitException("stop")));
        Assert.Equal(Environment.ProcessorCount, Parallelism.Threads);
    }

    [Fact]
    public void AWorkersErrorIsNotWrapped() =>
        Assert.ThrowsAny<LimitException>(() =>
            Parallelism.For(4, 2, _ => throw new LimitException("stop"), CancellationToken.None)
        );

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void AModelRunsItsAlgebraOnTheThreadsOfItsOptions(int threads)
    {
        var way = new Way<Witness>(Method.Exact, () => new Witness(Parallelism.Threads));
        Assert.Equal(threads, new Problem<Witness>(new SolveOptions { Threads = threads }, way).Solve().Threads);
    }

    [Fact]
    public void NothingElseSpreadsWorkOverThreads()
    {
        var threading = new Regex(@"\bParallel\.[FI]|AsParallel|Task\.Run|ThreadPool\.|new Thread\(");
        string[] sources = Directory.GetFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories);
        IEnumerable<string> files = sources.Where(file => threading.IsMatch(File.ReadAllText(file)));
        Assert.Equal(["Parallelism.cs", "ProgressBar.cs"], files.Select(Path.GetFileName).Order());
    }

    private sealed record Witness(int Threads) : Result;
}
