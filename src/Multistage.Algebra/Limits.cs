using System.Globalization;

namespace Multistage.Algebra;

/// <summary>
/// Every fixed limit of the product, checked before memory is allocated. docs/limits.md lists the same values.
/// </summary>
internal static class Limits
{
    public const int FileBytes = 64 << 20;
    public const int ShardBytes = 1 << 30;
    public const int Shards = 100_000;
    public const int FileItems = 20_000_000;
    public const int Nodes = 1_500_000;
    public const int Channels = 3_000_000;
    public const int FoldedLevels = 100;
    public const int PopulationEntries = 10_000_000;
    public const int ConvolutionProducts = 2_000_000_000;
    public const int RatedCustomers = 10_000;
    public const int LoopNodes = 1 << 28;
    public const int ClassRows = 1 << 26;
    public const int ReachedSinks = 50_000_000;
    public const int Nesting = 200;
    public const int ExpressionDepth = 2_500;
    public const int WrittenDigits = 100_000;
    public const int NumberBits = 1 << 22;
    public const int ScriptTokens = 2_000_000;
    public const int ScriptSteps = 2_000_000;
    public const int SweepRuns = 100_000;
    public const int Arguments = 100_000;
    public const int ReportedValues = 5_000_000;
    public const int PrintedDigits = 10_000;
    public const long Cycles = 100_000_000_000_000;
    public const int CircuitStages = 10_000;
    public const long ModelPorts = 1L << 52;
    public const int SimulatedPorts = 1 << 22;
    public const int ActiveInputRows = 10_000;
    public const int FixedPointSteps = 5_000;
    public const int ChainPorts = 64;
    public const int ChainStates = 20_000;
    public const int FaultSets = 1_000_000;
    public const int HybridEntries = 5_000_000;
    public const int JointChannels = 16;
    public const int QueuePlaces = 1_000_000;
    public const int RootsRadix = 64;
    public const int ExactStages = 500;
    public const int BundleChannels = 4_096;
    public const int ExtraPrecisionBits = 1 << 15;
    public const int NumericWork = 40_000_000;
    public const int FoldedBits = 200_000;
    public const int FoldedTerms = 10_000;
    public const int SeriesTerms = 200;
    public const int PlottedSeries = 24;
    public const int PlottedBars = 1024;
    public const int DrawnChannels = 5000;
    public const int DrawnLength = 16_000;
    public const int TableDigits = 16_000_000;
    public const int PrintedNodes = 10_000_000;
    public const int PolynomialDegree = 1_000_000;
    public const int PolynomialTerms = 500_000;
    public const int PolynomialBits = 1 << 28;
    public const long AlgebraSteps = 10_000_000_000;

    /// <summary>
    /// Refuses <paramref name="amount"/> if it is past <paramref name="limit"/>; <paramref name="what"/> is a plural
    /// noun phrase.
    /// </summary>
    public static void Require(double amount, double limit, string what)
    {
        if (!(amount <= limit))
        {
            throw new FixedLimitException($"too many {what}: {Describe(amount)}, and the limit is {Describe(limit)}");
        }
    }

    /// <summary>A count for a message: 1,500,000 or 3.2e12.</summary>
    public static string Describe(double amount)
    {
        if (!double.IsFinite(amount))
        {
            return "over 1e308";
        }

        return amount.ToString(amount < 1e9 ? "N0" : "0.#e0", CultureInfo.InvariantCulture);
    }
}
