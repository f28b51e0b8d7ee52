namespace Multistage.Circuit;

/// <summary>The ways of the flow-equivalent server, which are exact and in floats.</summary>
internal static class ServerWays
{
    public static bool IsNumeric(ClosedSystem system) => system.IsNumeric && system.ServiceRate is Number;

    /// <summary><paramref name="finish"/> turns the paper's result into the one that was asked for.</summary>
    /// <exception cref="InputException">
    /// The method, or a symbol, needs a model that does not cover the system.
    /// </exception>
    public static Way<CircuitAnalysis>[] Of(
        ClosedSystem system,
        SolveOptions options,
        Func<CircuitAnalysis, CircuitAnalysis> finish
    )
    {
        bool numeric = IsNumeric(system);
        if (system.Tasks.Retries)
        {
            return None("the model's tasks hold their links while blocked", numeric, options);
        }

        bool isHot = system.HotSpot is not null;
        bool isOneSwitch = system.IsCrossbar && system.IsBinary;
        if (isHot && !isOneSwitch && !numeric && options.Method != Method.Chain)
        {
            throw new InputException(
                "hot-spot",
                "has no closed form beyond one 2 by 2 switch, so it and the other parameters must be numbers"
            );
        }

        if (isHot && !system.IsBinary && AsksForServer(options))
        {
            throw new InputException(
                "hot-spot",
                "is modelled for 2 by 2 switches only: use `Method.Simulate` or `Method.Chain`"
            );
        }

        return
        [
            new(Method.Exact, () => finish(ExactServer.Solve(system, options)), automatic: !isHot || !numeric),
            new(Method.Float, () => finish(FloatServer.Solve(system, options)), automatic: numeric),
        ];
    }

    /// <summary>Where the model does not apply: a way that gives the reason, and passes on to the next.</summary>
    /// <exception cref="InputException">The method, or a symbol, needs the model.</exception>
    public static Way<CircuitAnalysis>[] None(string reason, bool numeric, SolveOptions options)
    {
        if (AsksForServer(options))
        {
            throw new InputException(
                "method",
                $"{options.Method.Name()} does not apply, as {reason}: use `Method.Simulate` or `Method.Chain`"
            );
        }

        if (!numeric && options.Method == Method.Auto)
        {
            throw new InputException($"there is no closed form, as {reason}: give numbers in place of the symbols");
        }

        return [new(Method.Exact, CircuitAnalysis () => throw new LimitException(reason))];
    }

    private static bool AsksForServer(SolveOptions options) => options.Method is Method.Exact or Method.Float;
}
