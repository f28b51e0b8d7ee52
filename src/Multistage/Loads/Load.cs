namespace Multistage.Loads;

/// <summary>Makes load distributions.</summary>
public static class Load
{
    /// <summary>One channel that carries a message with <paramref name="probability"/>, from 0 to 1.</summary>
    public static Load<T> Source<T>(T probability)
        where T : IScalar<T> => new([1 - CheckedProbability(probability), probability]);

    /// <summary>The load whose chances of 0, 1, 2, ... messages are given.</summary>
    /// <exception cref="InputException">An exact entry is no probability, or exact entries do not sum to 1.</exception>
    public static Load<T> FromProbabilities<T>(params IEnumerable<T> probabilities)
        where T : IScalar<T>
    {
        T[] entries = [.. probabilities.Select(CheckedProbability)];
        T total = entries.Total();
        bool missesOne = Quantity.Of(total).Exact?.AsFraction is { } exact && exact != 1;
        if (entries.Length == 0 || missesOne)
        {
            throw new InputException($"the probabilities of a PMF must sum to 1, not {total}");
        }

        return new(entries);
    }

    internal static T CheckedProbability<T>(T value)
        where T : IScalar<T>
    {
        if (Quantity.Of(value).Value is < 0 or > 1)
        {
            throw new InputException($"a probability must be between 0 and 1, not {value}");
        }

        return value;
    }
}

/// <summary>
/// The distribution (PMF) of the number of messages on a bundle of channels, with the three operations of Sobalvarro's
/// chapter 3. Immutable. The operations only add and multiply probabilities, so floats keep their digits.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
public sealed class Load<T>
    where T : IScalar<T>
{
    private readonly T[] probabilities;

    internal Load(T[] probabilities) => this.probabilities = probabilities;

    /// <summary>The chances of 0 to <see cref="Channels"/> messages.</summary>
    public IReadOnlyList<T> Probabilities => probabilities.AsReadOnly();

    /// <summary>The width of the bundle.</summary>
    public int Channels => probabilities.Length - 1;

    /// <summary>The expected number of messages.</summary>
    public T Mean => Moment(1);

    /// <summary>The sum of (n - mean)^2 P(n).</summary>
    public T Variance => MomentAbout(Mean, 2);

    /// <summary>The chance of exactly this many messages; 0 outside the bundle's range.</summary>
    public T this[int messages] => messages >= 0 && messages <= Channels ? probabilities[messages] : 0;

    /// <summary>The sum of n^order P(n), for an order of 0 or more.</summary>
    public T Moment(int order) => MomentAbout(0, Guard.AtLeast(order, 0, nameof(order)));

    /// <summary>
    /// This bundle beside an independent one: the convolution, eq 3.1. Costs the product of the widths.
    /// </summary>
    public Load<T> Bundle(Load<T> other)
    {
        Limits.Require(Channels + other.Channels, Limits.BundleChannels, "channels in a bundle");
        var sums = new T[Channels + other.Channels + 1];
        for (int n = 0; n < sums.Length; n++)
        {
            sums[n] = 0;
            for (int k = Math.Max(0, n - other.Channels); k <= Math.Min(n, Channels); k++)
            {
                sums[n] += probabilities[k] * other[n - k];
            }
        }

        return new(sums);
    }

    /// <summary>The bundle of <paramref name="count"/> independent copies, 0 or more, by repeated doubling.</summary>
    public Load<T> Copies(int count)
    {
        Guard.AtLeast(count, 0, nameof(count));
        Limits.Require((double)Channels * count, Limits.BundleChannels, "channels in a bundle");
        if (count <= 1)
        {
            return count == 1 ? this : new([1]);
        }

        Load<T> half = Copies(count / 2);
        return count % 2 == 0 ? half.Bundle(half) : half.Bundle(half).Bundle(this);
    }

    /// <summary>
    /// The messages that go one way, each with <paramref name="probability"/>: binomial thinning, eq 3.5. Quadratic in
    /// the width.
    /// </summary>
    public Load<T> Switch(T probability)
    {
        // Horner's rule on the transform, P(1 - q + qz), needs no binomial coefficient that could overflow.
        Load<T> coin = Load.Source(probability);
        Load<T> result = new([probabilities[Channels]]);
        for (int n = Channels - 1; n >= 0; n--)
        {
            result = result.Bundle(coin);
            result.probabilities[0] += probabilities[n];
        }

        return result;
    }

    /// <summary>
    /// What passes into this many channels, 0 or more; the rest is lost (eq 3.3). More channels than there are change
    /// nothing.
    /// </summary>
    public Load<T> Concentrate(int channels)
    {
        Guard.AtLeast(channels, 0, nameof(channels));
        return channels >= Channels ? this : new([.. probabilities[..channels], probabilities[channels..].Total()]);
    }

    /// <summary>The probabilities in braces: <c>{3/4, 1/4}</c>.</summary>
    public override string ToString() => $"{{{string.Join(", ", probabilities)}}}";

    /// <summary>
    /// The mean number of messages that concentrating to this many channels would lose: a sum of positive terms.
    /// </summary>
    internal T Excess(int channels) => probabilities.Skip(channels).Select((p, excess) => excess * p).Total();

    private T MomentAbout(T centre, int order) => probabilities.Select((p, n) => (n - centre).Pow(order) * p).Total();
}
