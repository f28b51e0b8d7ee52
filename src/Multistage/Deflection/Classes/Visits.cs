namespace Multistage.Deflection.Classes;

/// <summary>How often, in one round, a customer of one class takes each way through a switch of two ports.</summary>
/// <typeparam name="T">A number, or a vector with a number for each of several targets.</typeparam>
internal struct Visits<T>
{
    /// <summary>The values in this struct.</summary>
    public const int Columns = 10;

    /// <summary>By input and port.</summary>
    public Two<Two<T>> Passing;

    /// <summary>From the injection queue, by port.</summary>
    public Two<T> Injected;

    /// <summary>Leaving the network here, by input.</summary>
    public Two<T> Delivered;

    /// <summary>By any way, with one right port.</summary>
    public T Directed;

    /// <summary>Those of them that leave by another.</summary>
    public T Deflected;
}
