using System.Collections.Concurrent;
using Multistage.Networks;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>What the runs of one command share: each file is read, and each network built, once.</summary>
internal sealed class Session(Terminal terminal)
{
    private readonly ConcurrentDictionary<string, Lazy<Network>> networks = [];
    private readonly ConcurrentDictionary<string, Lazy<TrafficMatrix>> matrices = [];
    private readonly Lazy<string> standardInput = new(() => TextFile.Read(terminal.OpenInput(), "standard input"));

    public string StandardInput => standardInput.Value;

    /// <summary>A file, <c>-</c> for standard input, or a family.</summary>
    public Network Network(string name) => networks.GetOrAdd(name, _ => new(() =>
        name == "-" ? Networks.Network.Parse(standardInput.Value, "standard input")
        : FamilySpec.IsFamily(name) ? Networks.Network.Family(name)
        : Networks.Network.Read(name))).Value;

    public TrafficMatrix Matrix(string path) => matrices.GetOrAdd(path, _ => new(() => TrafficMatrix.Read(path))).Value;
}
