using System.Globalization;
using Multistage.Text;

namespace Multistage.Networks;

/// <summary>The distinct words by which a trace gives its sources, or its sinks, and the nodes that they stand for.</summary>
internal sealed class TraceEnds(bool areSinks)
{
    private const int None = -1;

    private readonly Dictionary<string, int> keys = [];
    private readonly List<(string Word, int FirstLine)> words = [];

    private string Kind => areSinks ? "sink" : "source";

    /// <summary>The word's index in <see cref="Positions"/>.</summary>
    public int Key(string word, int line)
    {
        if (!keys.TryGetValue(word, out int key))
        {
            key = words.Count;
            Limits.Require(key + 1, Limits.Nodes, $"different {Kind}s in a trace");
            keys[word] = key;
            words.Add((word, line));
        }

        return key;
    }

    /// <summary>By key, the node's position among the sources or the sinks.</summary>
    public int[] Positions(Network network, Func<int, string, InputException> errorAt)
    {
        // Among the names 1, 2, 3, the word 0 would be the first node and so would the word 1.
        bool takesNumbers = !NamesIn(network).Any(name => Number(name) != None);
        int[] positions = new int[words.Count];
        foreach ((int key, (string word, int line)) in words.Index())
        {
            int node = Node(network, word);
            int position = takesNumbers && node == None ? Number(word) : Position(network, node);
            if (position < 0 || position >= NamesIn(network).Count)
            {
                throw errorAt(line, Unknown(network, word, takesNumbers));
            }

            positions[key] = position;
        }

        return positions;
    }

    /// <summary>An example of a node that is given by number, if there is one.</summary>
    public IEnumerable<string> Numbering(Network network)
    {
        IEnumerable<string> unnamed = words.Select(used => used.Word).Where(word => Node(network, word) == None);
        return unnamed.Take(1).Select(_ => $"{Kind} 0 is {NamesIn(network)[0]}");
    }

    /// <summary>A column of floats writes 3 as 3.0.</summary>
    private static int Number(string word)
    {
        ReadOnlySpan<char> digits = word is [.., '.', '0'] ? word.AsSpan(..^2) : word;
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : None;
    }

    /// <summary>The node of this name, as written or else in lower case.</summary>
    private int Node(Network network, string name)
    {
        Func<string, int> find = areSinks ? network.FindTarget : network.Find;
        int node = find(name);
        return node != None ? node : find(name.ToLowerInvariant());
    }

    private IReadOnlyList<string> NamesIn(Network network) => areSinks ? network.Sinks : network.Sources;

    /// <summary>Out of range for a node of another kind.</summary>
    private int Position(Network network, int node) => areSinks ? node - network.FirstSink : node;

    private string Unknown(Network network, string word, bool takesNumbers)
    {
        IReadOnlyList<string> names = NamesIn(network);
        string problem = $"{Place.Quote(word)} is no {Kind} of the network";
        if (Node(network, word) != None)
        {
            return $"{problem}, but the name of another node";
        }

        if (Number(word.TrimStart('-')) == None)
        {
            return problem + Spelling.Suggest(word, names);
        }

        return takesNumbers
            ? $"{problem}, whose {Kind}s are numbered 0 to {names.Count - 1}"
            : $"{problem}, whose {Kind}s have numbers as names and must be given by those";
    }
}
