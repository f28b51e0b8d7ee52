using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class PmfVerb()
    : ModelVerb([Channels, .. NetworkSettings.All, NetworkSettings.MaxBlocking], NetworkSettings.Methods)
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
        Conditions conditions = NetworkSettings.Conditions(point, session);
        Quantity? load = point.Number(NetworkSettings.MaxBlocking) is { } target
            ? network
                .MaxLoad(target, conditions, options with { Sampling = options.Sampling with { ErrorOn = null } })
                .MaxLoad
            : null;
        string[] channels = point.Items(Channels);
        JointLoad? joint = load is null
            ? network.PosePmf(channels, conditions, options).SolveWith(session.Shards)
            : AtFoundLoad(network, channels, conditions, load, options);
        if (joint is null)
        {
            return null;
        }

        Input[] implied = point.Text(Channels) is null
            ? [new Input(Channels.Name, string.Join(',', joint.Channels))]
            : [];
        return new Run(joint)
        {
            Inputs = [.. implied, .. NetworkSettings.ImpliedLoad(point, network)],
            Results =
                load is not null ? [new("max_load", load)]
                : joint.Transform is null ? []
                : [new("transform", joint.Transform)],
            Tables =
            [
                Table.Of("pmf", ["loads", "probability"], joint.Probabilities.Index(), row =>
                    [Loads(row.Index), row.Item]
                ),
            ],
        };

        Cell Loads(int pattern) => new ListCell([.. joint.Channels.Select((_, i) => (Cell)((pattern >> i) & 1))]);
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

        (JointLoad light, JointLoad heavy) = (At(lightest), At(heaviest));
        return joint with
        {
            Probabilities =
            [
                .. joint.Probabilities.Select(
                    (chance, i) => chance.Spanning(light.Probabilities[i], heavy.Probabilities[i])
                ),
            ],
        };

        JointLoad At(double value) =>
            network.Pmf(channels, conditions with { Load = Rounding.ToFraction(value) }, options);
    }
}
