using System.Numerics;

namespace Multistage.Cli;

/// <summary>The size of a delta network with queues, for a command that is given no NETWORK.</summary>
internal static class DeltaSettings
{
    private const string OwnSize = "a network has its own size, as in omega:64,radix=4";

    public static readonly Setting Radix = new(
        "radix",
        SettingKind.Numbers,
        "numbers",
        "The inputs and outputs of a switch, from 2.",
        "2"
    )
    {
        ClashWithOperand = OwnSize,
    };

    public static readonly Setting Stages = new(
        "stages",
        SettingKind.Numbers,
        "numbers",
        "The number of stages, from 1.",
        "1"
    )
    {
        ClashWithOperand = OwnSize,
    };

    /// <summary>The omega network of this size, written as a NETWORK.</summary>
    /// <param name="point">The options.</param>
    /// <param name="cause">The option that needs a wiring.</param>
    public static string Omega(Point point, string cause)
    {
        if (point.Value(Radix) is { AsFraction: null } symbol)
        {
            throw new InputException(Radix.Name, $"must be a number, not '{symbol}': {cause} needs a wiring");
        }

        long radix = point.Whole(Radix, 2, Limits.BundleChannels)!.Value;
        int stages = (int)point.Whole(Stages, 1, Limits.ExactStages)!.Value;
        BigInteger ports = BigInteger.Pow(radix, stages);
        Limits.Require((double)(ports * (stages + 1)), Limits.Channels, $"channels in the wiring that {cause} needs");
        return radix == 2 ? $"omega:{ports}" : $"omega:{ports},radix={radix}";
    }

    /// <summary>A run on that network, with a note that says why it was taken.</summary>
    public static Run AsOmega(Run run, string omega, string cause, bool isVariantGiven)
    {
        // Such an option changes the model too, even where it only states a default.
        bool isByModel = run.HasResults && (run.Method == Method.Exact.Name() || run.Method == Method.Float.Name());
        string model = isByModel && !isVariantGiven ? ", where the default --variant is refined" : "";
        return run with { Notes = [.. run.Notes, $"{cause} needs a wiring, so this is the NETWORK {omega}{model}."] };
    }
}
