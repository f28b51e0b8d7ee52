using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Multistage.Cli;

/// <summary>
/// A model's run as JSON and back, with all that a report shows of it: its samples are among the results by then, and
/// only scripts, which are not sharded, have a narrative. Exact values are rows of <paramref name="formulas"/>.
/// </summary>
internal sealed class RunCodec(FormulaTable formulas)
{
    public JsonNode Encode(Run run) =>
        Object(
            ("method", run.Method),
            ("status", (int)run.Outcome),
            ("error", run.Error),
            ("notes", List(run.Notes, note => note)),
            ("inputs", List(run.Inputs, Encode)),
            ("results", List(run.Results, Encode)),
            ("tables", List(run.Tables, Encode))
        );

    public Run Decode(JsonNode run) =>
        new(Text(run["method"]))
        {
            Outcome = (Outcome)(int)run["status"]!,
            Error = (string?)run["error"],
            Notes = Items(run["notes"], Text),
            Inputs = Items(run["inputs"], ToInput),
            Results = Items(run["results"], ToResult),
            Tables = Items(run["tables"], ToTable),
        };

    private static bool? IfSet(bool flag) => flag ? true : null;

    /// <summary>Members that are null are left out.</summary>
    private static JsonObject Object(params (string Name, JsonNode? Value)[] members)
    {
        JsonObject json = [];
        foreach ((string name, JsonNode? value) in members)
        {
            if (value is not null)
            {
                json.Add(name, value);
            }
        }

        return json;
    }

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> encode) => new([.. items.Select(encode)]);

    private static T[] Items<T>(JsonNode? list, Func<JsonNode, T> decode) =>
        [.. list!.AsArray().Select(item => decode(item!))];

    private static string Text(JsonNode? text) => text!.GetValue<string>();

    // As text, since JSON has no infinity.
    private static string? Encode(double? value) => value?.ToString("R", CultureInfo.InvariantCulture);

    private static double? ToDouble(JsonNode? text) =>
        text is null ? null : double.Parse(Text(text), CultureInfo.InvariantCulture);

    private static JsonObject Encode(Input input) =>
        Object(
            ("name", input.Name),
            ("text", input.Text),
            ("number", input.Number?.ToString()),
            ("as_fraction", input.AsFraction)
        );

    private static Fraction? ToFraction(JsonNode? text) => text is null ? null : FormulaTable.ParseFraction(Text(text));

    private static Input ToInput(JsonNode input) =>
        new(Text(input["name"]), Text(input["text"]), ToFraction(input["number"]), (bool)input["as_fraction"]!);

    private JsonObject Encode(NamedQuantity result) =>
        Object(
            ("name", result.Name),
            ("quantity", Encode(result.Quantity)),
            ("late", IfSet(result.IsLate)),
            ("synonym", IfSet(result.IsSynonym))
        );

    private NamedQuantity ToResult(JsonNode result) =>
        new(Text(result["name"]), ToQuantity(result["quantity"]!))
        {
            IsLate = result["late"] is not null,
            IsSynonym = result["synonym"] is not null,
        };

    private JsonObject Encode(Table table) =>
        Object(
            ("name", table.Name),
            ("columns", List(table.Columns, column => column)),
            ("rows", List(table.Rows, row => List(row, Encode)))
        );

    private Table ToTable(JsonNode table) =>
        new(Text(table["name"]), Items(table["columns"], Text), Items(table["rows"], row => Items(row, ToCell)));

    private JsonObject Encode(Quantity quantity) =>
        Object(
            ("exact", Row(quantity.Exact)),
            ("value", Encode(quantity.Value)),
            ("low", Encode(quantity.Low)),
            ("high", Encode(quantity.High)),
            ("source", Row(quantity.Source)),
            ("digits", quantity.Digits)
        );

    private Quantity ToQuantity(JsonNode parts) =>
        Quantity.Restored(
            Formula(parts["exact"]),
            ToDouble(parts["value"]),
            ToDouble(parts["low"]),
            ToDouble(parts["high"]),
            Formula(parts["source"]),
            (int?)parts["digits"]
        );

    private int? Row(Expr? expression) => expression is null ? null : formulas.Add(expression);

    private Expr? Formula(JsonNode? row) => row is null ? null : formulas[(int)row];

    private JsonNode Encode(Cell cell) =>
        cell switch
        {
            TextCell text => JsonValue.Create(text.Text),
            CountCell count => JsonValue.Create(count.Count),
            ListCell list => List(list.Items, Encode),
            InputCell input => Encode(input.Input),
            QuantityCell single => Encode(single.Quantity),
            _ => throw new NotSupportedException(cell.GetType().Name),
        };

    private Cell ToCell(JsonNode cell) =>
        cell.GetValueKind() switch
        {
            JsonValueKind.String => new TextCell(Text(cell)),
            JsonValueKind.Number => new CountCell((long)cell),
            JsonValueKind.Array => new ListCell(Items(cell, ToCell)),
            _ when cell["name"] is not null => new InputCell(ToInput(cell)),
            _ => new QuantityCell(ToQuantity(cell)),
        };
}
