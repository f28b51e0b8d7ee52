namespace Multistage.Unbuffered;

/// <summary>A count of messages that crosses a table's boundary.</summary>
/// <param name="Count">Which count it is: its number in the <see cref="Subnetwork"/>.</param>
/// <param name="Balance">
/// If positive, the most that the table's gates add to the count. If negative, the table holds the gate that reads the
/// count, and others may still add that much.
/// </param>
internal readonly record struct Axis(int Count, int Balance)
{
    /// <summary>Whether the table holds the gate that reads the count.</summary>
    public bool IsRead => Balance < 0;

    /// <summary>
    /// False once the reader has been joined with all its suppliers. The table then has no such axis.
    /// </summary>
    public bool IsOpen => Balance != 0;

    /// <summary>Joining two tables adds their balances.</summary>
    public Axis JoinedWith(Axis other) => new(Count, Balance + other.Balance);
}
