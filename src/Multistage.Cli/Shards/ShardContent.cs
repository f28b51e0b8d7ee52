using System.Text.Json.Nodes;

namespace Multistage.Cli;

/// <summary>
/// A shard as its file stores it: each property is a JSON member, and each exact value is the number of a row of
/// <paramref name="Formulas"/>. The names and their order are part of the format.
/// </summary>
internal sealed record ShardContent(
    Question Question,
    int Shard,
    int Shards,
    SortedDictionary<string, string> Files,
    List<FormulaRow> Formulas,
    JsonNode[] Runs,
    StoredDivision[] Divisions
)
{
    public static ShardContent Of(Shard shard)
    {
        var formulas = new FormulaTable();
        JsonNode[] runs = Array.ConvertAll(shard.Runs, new RunCodec(formulas).Encode);
        StoredDivision[] divisions = [.. shard.Divisions.Select(division => StoredDivision.Of(division, formulas))];
        return new(shard.Question, shard.Place.Index, shard.Place.Count, shard.Texts, formulas.Rows, runs, divisions);
    }

    /// <exception cref="FormatException">Its parts do not fit together.</exception>
    public Shard ToShard()
    {
        var formulas = new FormulaTable(Formulas);
        var place = new ShardPlace(Shard, Shards);
        Division[] divisions = Array.ConvertAll(Divisions, stored => stored.ToDivision(formulas));
        if (!place.IsValid || divisions.Any(division => division.Units.Length != place.CountAmong(division.Total)))
        {
            throw new FormatException();
        }

        Run[] runs = Array.ConvertAll(Runs, new RunCodec(formulas).Decode);
        return new Shard(Question, place, Files, runs, divisions);
    }
}

/// <summary>A <see cref="Division"/> whose values are rows of a <see cref="FormulaTable"/>.</summary>
internal sealed record StoredDivision(int Total, int[]?[] Units)
{
    public static StoredDivision Of(Division division, FormulaTable formulas) =>
        new(division.Total, Array.ConvertAll(division.Units, unit => unit?.Select(formulas.Add).ToArray()));

    public Division ToDivision(FormulaTable formulas) =>
        new(Total, Array.ConvertAll(Units, unit => unit?.Select(row => formulas[row]).ToArray()));
}
