using System.Text;
using System.Text.Json;
using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Reads <c>{"version": 1, "links": {...}, "load": ..., "traffic": {...}}</c> in one pass, keeping each token's line.
/// Version 2 may have <c>cables</c> and <c>hosts</c> in place of <c>links</c>.
/// </summary>
internal ref struct JsonNetworkReader
{
    public const int FirstVersion = 1;
    public const int CablesVersion = 2;

    private static readonly string[] Keys = ["version", "links", "cables", "hosts", "load", "traffic"];

    private readonly byte[] utf8;
    private readonly string origin;
    private readonly NetworkBuilder builder;
    private readonly NodePairs cables;
    private readonly List<(string Name, Place Place)> hosts = [];
    private Utf8JsonReader json;
    private bool isFirstVersion;
    private bool listsPairs;
    private int linesCountedTo;

    private JsonNetworkReader(string text, string origin)
    {
        utf8 = Encoding.UTF8.GetBytes(text);
        this.origin = origin;
        builder = new NetworkBuilder(origin) { Line = 1 };
        cables = new NodePairs(builder, origin);
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        json = new Utf8JsonReader(utf8, options with { MaxDepth = Limits.Nesting });
    }

    private readonly Place Here => new(origin, builder.Line);

    public static Network Read(string text, string origin)
    {
        try
        {
            return new JsonNetworkReader(text, origin).ReadDocument();
        }
        catch (JsonException error)
        {
            string cause = error.Message.Split(" LineNumber:")[0].TrimEnd('.');
            int line = error.LineNumber is long fromZero ? (int)fromZero + 1 : 0;
            throw new Place(origin, line).Error($"this is not valid JSON: {cause}");
        }
    }

    private Network ReadDocument()
    {
        OpenObject("a network must be an object, as in {\"version\": 1, \"links\": {...}}");
        HashSet<string> seen = [];
        InputException? unknownKey = null;
        while (NextKey(seen) is string key)
        {
            switch (key)
            {
                case "version":
                    ReadVersion();
                    break;
                case "links":
                    ReadLinks();
                    break;
                case "cables":
                    ReadCables();
                    break;
                case "hosts":
                    ReadHosts();
                    break;
                case "load":
                    ReadLoads();
                    break;
                case "traffic":
                    ReadTraffic();
                    break;
                default:
                    // Held back, since a newer version further down would be the better explanation.
                    unknownKey ??= UnknownKey(key);
                    json.Skip();
                    break;
            }
        }

        // Makes the reader refuse whatever follows the object.
        json.Read();
        if (unknownKey is not null)
        {
            throw unknownKey;
        }

        if (Misfit(seen) is { } misfit)
        {
            throw new Place(origin).Error(misfit);
        }

        return seen.Contains("links") ? builder.Build() : BuildFolded();
    }

    private readonly string? Misfit(HashSet<string> keys) =>
        (keys.Contains("links"), keys.Contains("cables")) switch
        {
            (false, false) => "the key 'links' is missing, or for a folded network 'cables'",
            (true, true) => "a network has either 'links' or 'cables', not both",
            (true, false) when keys.Contains("hosts") => "'hosts' goes with 'cables', not with 'links'",
            (false, true) when isFirstVersion => $"'cables' needs version {CablesVersion}, not {FirstVersion}",
            _ => null,
        };

    private readonly Network BuildFolded()
    {
        HashSet<int>? named = hosts is [] ? null : NamedHosts();
        return listsPairs ? cables.AsCables(named) : cables.AsNeighbours(named);
    }

    /// <summary>A name that is given twice may stand for another host, which would then be read as a switch.</summary>
    private readonly HashSet<int> NamedHosts()
    {
        HashSet<int> named = [];
        foreach ((string name, Place place) in hosts)
        {
            if (!named.Add(builder.KnownNode(name, place, "host")))
            {
                throw place.Error($"the host {Place.Quote(name)} is given twice");
            }
        }

        return named;
    }

    private readonly InputException UnknownKey(string key) =>
        Here.Error(
            $"unknown key {Place.Quote(key)} (there are {string.Join(", ", Keys)}){Spelling.Suggest(key, Keys)}"
        );

    private void ReadVersion()
    {
        Next();
        string text = Scalar("the version must be a number");
        bool isNumber = NumberText.TryParse(text, out Fraction version);
        if (version > CablesVersion)
        {
            throw Here.Error(
                $"format version {Place.Quote(text)} is newer than version {CablesVersion}, which this release reads; "
                    + "update Multistage"
            );
        }

        isFirstVersion = version == FirstVersion;
        if (!isNumber || (!isFirstVersion && version != CablesVersion))
        {
            throw Here.Error($"the version must be {FirstVersion} or {CablesVersion}, not {Place.Quote(text)}");
        }
    }

    private void ReadLinks()
    {
        OpenObject("'links' must be an object, as in {\"a\": [\"b\", \"c\"]}");
        NetworkBuilder links = builder;
        ReadListsByNode("successor", (from, to) => links.Connect(from, to));
    }

    private void ReadCables()
    {
        const string Shapes = "'cables' must be an object, as in {\"h0\": [\"s\"]}, or pairs, as in [[\"h0\", \"s\"]]";
        NodePairs pairs = cables;
        if (Next() == JsonTokenType.StartObject)
        {
            ReadListsByNode("neighbour", (one, other) => pairs.Add(one, other));
            return;
        }

        Require(JsonTokenType.StartArray, Shapes);
        listsPairs = true;
        while (Next() != JsonTokenType.EndArray)
        {
            const string Pair = "a cable must be a pair of names, as in [\"h0\", \"s\"]";
            Require(JsonTokenType.StartArray, Pair);
            Next();
            int one = builder.Node(Scalar(Pair));
            Next();
            pairs.Add(one, builder.Node(Scalar(Pair)));
            Next();
            Require(JsonTokenType.EndArray, Pair);
        }
    }

    private void ReadListsByNode(string member, Action<int, int> join)
    {
        string problem = $"a {member} must be a name";
        HashSet<string> seen = [];
        while (NextKey(seen) is string name)
        {
            int node = builder.Node(name);
            if (Next() != JsonTokenType.StartArray)
            {
                throw Here.Error($"the {member}s of {Place.Quote(name)} must be a list, as in [\"b\", \"c\"]");
            }

            while (Next() != JsonTokenType.EndArray)
            {
                join(node, builder.Node(Scalar(problem)));
            }
        }
    }

    private void ReadHosts()
    {
        const string Problem = "'hosts' must be a list of one name or more, as in [\"h0\", \"h1\"]";
        Next();
        Require(JsonTokenType.StartArray, Problem);
        while (Next() != JsonTokenType.EndArray || hosts is [])
        {
            hosts.Add((Scalar(Problem), Here));
        }
    }

    private void ReadLoads()
    {
        if (Next() != JsonTokenType.StartObject)
        {
            builder.Declared.AddLoad(null, Scalar("'load' must be a number, or an object of numbers by source"), Here);
            return;
        }

        HashSet<string> seen = [];
        while (NextKey(seen) is string source)
        {
            Next();
            builder.Declared.AddLoad(source, Scalar("a load must be a number between 0 and 1"), Here);
        }
    }

    private void ReadTraffic()
    {
        OpenObject("'traffic' must be an object of weights by sink, as in {\"o0\": 5}");
        HashSet<string> seen = [];
        while (NextKey(seen) is string sink)
        {
            Next();
            builder.Declared.AddWeight(sink, Scalar("a traffic weight must be a number"), Here);
        }
    }

    private JsonTokenType Next()
    {
        json.Read();
        builder.Line += utf8.AsSpan(linesCountedTo..(int)json.TokenStartIndex).Count((byte)'\n');
        linesCountedTo = (int)json.TokenStartIndex;
        return json.TokenType;
    }

    /// <summary>The next key of the object, or null at its end.</summary>
    private string? NextKey(HashSet<string> seen)
    {
        if (Next() == JsonTokenType.EndObject)
        {
            return null;
        }

        string key = Accents.Compose(Unescaped().Trim());
        if (!seen.Add(key))
        {
            throw Here.Error($"the key {Place.Quote(key)} is given twice");
        }

        return key;
    }

    /// <summary>A string, or a number as it is written, so that 0.1 stays exactly 1/10.</summary>
    private string Scalar(string problem) =>
        json.TokenType switch
        {
            JsonTokenType.String => Unescaped(),
            JsonTokenType.Number => Encoding.UTF8.GetString(json.ValueSpan),
            _ => throw Here.Error(problem),
        };

    private string Unescaped()
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Here.Error("a \\u escape stands for half a character");
        }
    }

    private void OpenObject(string problem)
    {
        Next();
        Require(JsonTokenType.StartObject, problem);
    }

    private readonly void Require(JsonTokenType token, string problem)
    {
        if (json.TokenType != token)
        {
            throw Here.Error(problem);
        }
    }
}
