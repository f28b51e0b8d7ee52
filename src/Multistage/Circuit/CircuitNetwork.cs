namespace Multistage.Circuit;

/// <summary>Which task claims links first when a completion lets two start.</summary>
public enum StartOrder
{
    /// <summary>The next task of the input that finished.</summary>
    NextFirst,

    /// <summary>The finished task, at the idle input that it joined.</summary>
    RecycledFirst,
}

/// <summary>
/// A circuit-switched crossbar or delta network in a closed system (Harrison and Patel, 1990). A task claims its path
/// link by link, keeps what it has while blocked, transmits for an exponential time, and then joins the queue of a
/// random input. Give <see cref="Stages"/> for a delta network, or <see cref="Inputs"/> and <see cref="Outputs"/> for a
/// crossbar.
/// </summary>
public sealed record CircuitNetwork
{
    /// <summary>The names by which <see cref="Sampling.SamplingOptions.ErrorOn"/> knows the results.</summary>
    internal static readonly string[] Results = ["throughput", "bandwidth", "response_time"];

    /// <summary>The stages of a delta network, from 1 up.</summary>
    public Expr? Stages { get; init; }

    /// <summary>The inputs and outputs of each switch of a delta network, from 2 up; by default 2.</summary>
    public Expr? Radix { get; init; }

    /// <summary>The inputs of a crossbar, from 1 up; by default as many as its outputs.</summary>
    public Expr? Inputs { get; init; }

    /// <summary>The outputs of a crossbar, from 1 up; by default as many as its inputs.</summary>
    public Expr? Outputs { get; init; }

    /// <summary>
    /// The number of tasks, from 1 up; null for a saturated system, in which every input always has one.
    /// </summary>
    public Expr? Population { get; init; }

    /// <summary>
    /// The chance that a task wants the first output, from 0 to 1; the others share the rest. Null for even traffic.
    /// </summary>
    public Fraction? HotSpot
    {
        get => HotSpotChance?.AsFraction;
        init => HotSpotChance = value;
    }

    /// <summary>
    /// The same as <see cref="HotSpot"/>, by the name and type that it has in every model. For one 2 by 2 switch it may
    /// be a symbol, and <see cref="HotSpot"/> is then null.
    /// </summary>
    public Expr? HotSpotChance { get; init; }

    /// <summary>The reciprocal of the mean transmission time. Above 0.</summary>
    public Expr ServiceRate { get; init; } = 1;

    /// <summary>
    /// The order that the chain and the simulator follow. The flow-equivalent server does not depend on it.
    /// </summary>
    public StartOrder Order { get; init; }

    /// <inheritdoc cref="CircuitTasks.WhenBlocked"/>
    public WhenBlocked WhenBlocked { get; init; }

    /// <inheritdoc cref="CircuitTasks.RetryRate"/>
    public Expr RetryRate { get; init; } = 1;

    /// <inheritdoc cref="CircuitTasks.ThinkTime"/>
    public Expr ThinkTime { get; init; } = 0;

    internal CircuitTasks Tasks
    {
        get =>
            new()
            {
                Population = Population,
                ServiceRate = ServiceRate,
                Order = Order,
                WhenBlocked = WhenBlocked,
                RetryRate = RetryRate,
                ThinkTime = ThinkTime,
            };
        init
        {
            Population = value.Population;
            ServiceRate = value.ServiceRate;
            Order = value.Order;
            WhenBlocked = value.WhenBlocked;
            RetryRate = value.RetryRate;
            ThinkTime = value.ThinkTime;
        }
    }

    /// <summary>
    /// The throughput: of the flow-equivalent server by <see cref="Method.Exact"/> and <see cref="Method.Float"/>, and
    /// of the system itself by <see cref="Method.Chain"/> and <see cref="Method.Simulate"/>.
    /// </summary>
    /// <exception cref="InputException">
    /// A parameter is out of range, or is a symbol where the method needs a number.
    /// </exception>
    /// <exception cref="LimitException">
    /// No allowed method fits the budget, or the hot-spot iteration does not converge.
    /// </exception>
    public CircuitAnalysis Analyze(SolveOptions? options = null) => Pose(options ?? new()).Solve();

    internal Problem<CircuitAnalysis> Pose(SolveOptions options)
    {
        options.Check(Results);
        var system = new ClosedSystem(this);
        return new(
            options,
            [
                .. ServerWays.Of(system, options, analysis => analysis),
                new(Method.Chain, () => Chain.Solve(system, options), automatic: false),
                new(
                    Method.Simulate,
                    () => Estimator(system, options).Start(options),
                    automatic: ServerWays.IsNumeric(system)
                ),
            ]
        );
    }

    private static CompletionEstimator Estimator(ClosedSystem system, SolveOptions options) =>
        new(system.Layout(Limits.SimulatedPorts, "a simulation"), system.Tasks, options);
}
