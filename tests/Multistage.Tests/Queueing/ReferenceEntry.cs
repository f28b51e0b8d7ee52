using System.Text.Json;

namespace Multistage.Tests.Queueing;

/// <summary>One value from the papers on queues, with the parameters that it is for.</summary>
internal sealed record ReferenceEntry(JsonElement Json)
{
    public string Model => Json.GetProperty("model").GetString();

    public string Quantity => Json.GetProperty("quantity").GetString();

    public double Tolerance => Json.GetProperty("tolerance").GetDouble();

    /// <summary>The printed value, or its correction.</summary>
    public Fraction Expected
    {
        get
        {
            string member = Json.TryGetProperty("corrected", out _) ? "corrected" : "value";
            return Fraction.Parse(Json.GetProperty(member).GetString());
        }
    }

    private JsonElement Parameters => Json.GetProperty("params");

    public static IEnumerable<ReferenceEntry> All()
    {
        string text = File.ReadAllText(Repository.File("tests/data/reference/queueing.json"));
        JsonElement lists = JsonDocument.Parse(text).RootElement;
        return lists
            .EnumerateObject()
            .SelectMany(list => list.Value.EnumerateArray())
            .Select(json => new ReferenceEntry(json));
    }

    public int? Whole(string name) => Parameters.TryGetProperty(name, out JsonElement value) ? value.GetInt32() : null;

    public string Text(string name) => Parameters.GetProperty(name).GetString();

    public Fraction Number(string name) => Fraction.Parse(Text(name));

    public override string ToString() => Json.ToString();
}
