using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class PmfVerb() : ModelVerb([Channels, .. NetworkSettings.All], NetworkSettings.Methods)
{
    private static readonly Setting Channels = new(
        "channels",
        SettingKind.List,
        "a:b,c:d",
        "The channels to watch; by default those into the first sink."
    );

    public override string Name => "pmf";

    public override string Summary => "The joint distribution of the loads on some channels of an unbuffered network.";

    public override string Details =>
        """
            Results:
              pmf        the probability of each pattern of loads: 1 where a channel carries a message, in the order of --channels
              transform  the Z-transform: the sum of probability * z_1^load_1 * z_2^load_2 ... (exact results only)

            An estimate's --error is about the pattern with every channel idle, or the one that --error-on names, such as 10.

            Example:
              multistage pmf paired:8 --load 1/2 --channels s3_6:o7,s3_7:o7
            """;

    public override Operand Operand => NetworkSettings.Networks;

    protected override string MainTable => "pmf";

    protected override IEnumerable<OptionUse> OwnUses => NetworkSettings.Uses;

    protected override OptionUse SeedUse => NetworkSettings.SeedUse;

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        Network network = session.Network(point.Operand);
        Conditions conditions = WorkloadSettings.Conditions(point, session);
        string[] channels = point.Items(Channels);
        if (point.Number(NetworkSettings.MaxBlocking) is { } target)
        {
            // --error-on names a pattern of loads, which means nothing to the search.
            SolveOptions ofSearch = options with { Sampling = options.Sampling with { ErrorOn = null } };
            Quantity load = network.MaxLoad(target, conditions, ofSearch).MaxLoad;
            JointLoad atLimit = AtFoundLoad(network, channels, conditions, load, options);
            return Report(point, network, atLimit) with { Results = [new("max_load", load)] };
        }

        JointLoad? joint = network.PosePmf(channels, conditions, options).SolveWith(session.Shards);
        return joint is null ? null : Report(point, network, joint);
    }

    private static Run Report(Point point, Network network, JointLoad joint)
    {
        Input[] impliedChannels = point.Has(Channels) ? [] : [new(Channels.Name, string.Join(',', joint.Channels))];
        Table pmf = Table.Of("pmf", ["loads", "probability"], joint.Probabilities.Index(), row =>
            [Loads(row.Index), row.Item]
        );
        return new Run(joint)
        {
            Inputs = [.. impliedChannels, .. WorkloadSettings.ImpliedLoad(point, network)],
            Results = joint.Transform is null ? [] : [new("transform", joint.Transform)],
            Tables = [pmf],
        };

        // Bit i of a pattern is the load on channel i.
        Cell Loads(int pattern) =>
            new ListCell([.. joint.Channels.Select((_, i) => new CountCell((pattern >> i) & 1))]);
    }

    /// <summary>If the load is an estimate, each interval reaches over those at both of its ends.</summary>
    private static JointLoad AtFoundLoad(
        Network network,
        string[] channels,
        Conditions conditions,
        Quantity load,
        SolveOptions options
    )
    {
        if (options.Method is Method.Auto or Method.Exact)
        {
            options = options with { Method = load.Low is null ? Method.Float : Method.Simulate };
        }

        JointLoad joint = At(load.Value!.Value);
        if (load is not { Low: { } lightest, High: { } heaviest })
        {
            return joint;
        }

        IReadOnlyList<Quantity> light = At(lightest).Probabilities;
        IReadOnlyList<Quantity> heavy = At(heaviest).Probabilities;
        Quantity[] widened = [.. joint.Probabilities.Select((chance, i) => chance.Spanning(light[i], heavy[i]))];
        return joint with { Probabilities = widened };

        JointLoad At(double value) =>
            network.Pmf(channels, conditions with { Load = Rounding.ToFraction(value) }, options);
    }
}
