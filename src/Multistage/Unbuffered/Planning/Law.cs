namespace Multistage.Unbuffered;

/// <summary>How a <see cref="Gate"/> divides its n messages between its two outlets.</summary>
internal abstract record Law
{
    private Law() { }

    /// <summary>There is no input; one message goes to the first outlet.</summary>
    internal sealed record Emit : Law;

    /// <summary>
    /// Each message takes the first outlet with the probability numbered <paramref name="Chance"/>: one direction of
    /// Sobalvarro's eq 4.7.
    /// </summary>
    internal sealed record Turn(int Chance) : Law;

    /// <summary>
    /// The messages take distinct channels uniformly, some of which lead to the first outlet: eq 4.8, as counts.
    /// </summary>
    internal sealed record Deal(int FirstChannels, int Channels) : Law
    {
        public int SecondChannels => Channels - FirstChannels;

        /// <summary>The hypergeometric chance that k of n messages take the first outlet.</summary>
        public Fraction Chance(int n, int k)
        {
            if (k > FirstChannels || n - k > SecondChannels)
            {
                return 0;
            }

            return Fraction.Of(
                Integers.Binomial(FirstChannels, k) * Integers.Binomial(SecondChannels, n - k),
                Integers.Binomial(Channels, n)
            );
        }
    }

    /// <summary>Both outlets get all n, so that a channel can be observed and still feed its switch.</summary>
    internal sealed record Copy : Law;
}
