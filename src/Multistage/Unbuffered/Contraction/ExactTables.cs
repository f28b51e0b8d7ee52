using System.Numerics;
using System.Runtime.Intrinsics;
using Multistage.Loads;

namespace Multistage.Unbuffered;

/// <summary>
/// Runs a computation exactly, without fractions. Each gate's table is scaled to whole numbers by its denominator, so a result is scaled
/// by the product D of the denominators below it. Its entries lie in [0, D], which fixes the number of primes in advance, and they sum to D.
/// </summary>
internal static class ExactTables
{
    // In multiply-adds: for each entry, per prime to rebuild it and per squared bit to reduce it; and a fraction in a gate's table.
    private const double RebuildCost = 300, ReductionCost = 1e-3, GateEntryCost = 1000;

    /// <summary>The PMF at each of the <paramref name="wanted"/> steps.</summary>
    public static Dictionary<int, Expr[]> Compute(Computation computation, int[] wanted, SolveOptions options)
    {
        const string Work = "solving this network in fractions";
        options.Budget.Require(Work, computation.Steps.Sum(step => step.Gate?.Size ?? 0) * GateEntryCost, qualifier: "at least");
        (BigInteger[] Entries, BigInteger Scale)[] gates = [.. computation.Steps.Select(step => step.Gate is null ? default : Scaled(step.Gate, computation))];
        double[] bits = computation.Fold(step => BigInteger.Log(gates[step].Scale, 2), (left, right) => left + right);

        // One bit for the sign, and one against the rounding of the logarithms.
        double needed = wanted.Max(step => bits[step]) + 2, entries = wanted.Sum(step => computation.Steps[step].Size);
        double primeCount = Math.Ceiling(needed / SmallPrimes.Bits), passes = Math.Ceiling(primeCount / PrimeLanes.Width);
        int[] lastUses = computation.LastUses(wanted);
        double passBytes = computation.PeakEntries(lastUses) * Vector512<byte>.Count;
        options.Budget.Require(
            Work,
            (passes * computation.Operations) + (entries * ((primeCount * RebuildCost) + (needed * needed * ReductionCost))),
            passBytes + (entries * primeCount * 3 * sizeof(int)));

        int[] primes = SmallPrimes.Covering(needed);
        Dictionary<int, int[][]> residues = Residues(computation, lastUses, primes, step => gates[step].Entries, wanted, passBytes, options);
        var remainders = new ChineseRemainder(primes);
        Dictionary<int, Expr[]> tables = wanted.ToDictionary(step => step, step => new Expr[residues[step].Length]);
        options.ForEach(wanted.Length, i =>
        {
            BigInteger[] scaled = Array.ConvertAll(residues[wanted[i]], entry => remainders.Rebuild(entry));
            BigInteger total = scaled.Aggregate(BigInteger.Add);
            Array.ConvertAll(scaled, entry => (Expr)Fraction.Of(entry, total)).CopyTo(tables[wanted[i]], 0);
        });
        return tables;
    }

    private static (BigInteger[] Entries, BigInteger Scale) Scaled(Gate gate, Computation computation)
    {
        Fraction[] table = gate.Table(number => Load.Source(computation.Probability(number).AsFraction!.Value));
        BigInteger scale = table.Aggregate(BigInteger.One, (common, entry) => Integers.Lcm(common, entry.Denominator));
        return (Array.ConvertAll(table, entry => entry.Numerator * (scale / entry.Denominator)), scale);
    }

    /// <summary>By step, entry and prime. Many small passes run side by side; a few large ones each use all the threads.</summary>
    private static Dictionary<int, int[][]> Residues(
        Computation computation, int[] lastUses, int[] primes, Func<int, BigInteger[]> gateTable, int[] wanted, double passBytes, SolveOptions options)
    {
        const double CacheBytes = 4e6;
        int passes = ((primes.Length - 1) / PrimeLanes.Width) + 1;
        SolveOptions serial = options with { Threads = 1 };
        (SolveOptions across, SolveOptions within) = passes >= options.Threads && passBytes < CacheBytes ? (options, serial) : (serial, options);
        Action<double>? advance = options.Meter(passes * computation.Operations);
        Dictionary<int, int[][]> residues = wanted.ToDictionary(
            step => step, step => Enumerable.Range(0, (int)computation.Steps[step].Size).Select(_ => new int[primes.Length]).ToArray());
        across.ForEach(passes, pass =>
        {
            int[] own = [.. Enumerable.Range(pass * PrimeLanes.Width, PrimeLanes.Width).Select(lane => Math.Min(lane, primes.Length - 1))];
            var lanes = new PrimeLanes(Array.ConvertAll(own, i => (double)primes[i]));
            Vector512<double>[][] tables = new Kernel<Vector512<double>, ResidueArithmetic>(new(lanes), within, advance)
                .Run(computation, lastUses, step => Array.ConvertAll(gateTable(step), lanes.Of));
            foreach ((int step, int[][] entries) in residues)
            {
                for (int i = 0; i < entries.Length * own.Length; i++)
                {
                    entries[i / own.Length][own[i % own.Length]] = (int)tables[step][i / own.Length][i % own.Length];
                }
            }
        });
        return residues;
    }
}
