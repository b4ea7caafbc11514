using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Inference;

/// <summary>Reads a request. Any fault in it is a <see cref="JsonException"/>, which a web server answers with 400.</summary>
/// <param name="shape">What the JSON must look like.</param>
internal abstract class RequestJson<T>(string shape) : JsonConverter<T>
{
    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => From(JsonElement.ParseValue(ref reader));

    public T From(JsonElement json)
    {
        try
        {
            return Parse(json);
        }
        catch (Exception error) when (error is InferenceException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new JsonException(error is InferenceException ? error.Message : shape, error);
        }
    }

    /// <summary>The members that are not null, in any letter case. A misspelt one is refused, not passed over.</summary>
    protected static Dictionary<string, JsonElement> Members(JsonElement json, params string[] known)
    {
        Dictionary<string, JsonElement> members = [];
        foreach (JsonProperty member in json.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null))
        {
            members[known[Names.IndexOf("key", member.Name, known)]] = member.Value;
        }

        return members;
    }

    protected static string[] Texts(JsonElement json) => [.. json.EnumerateArray().Select(text => text.GetString() ?? throw new InvalidOperationException())];

    /// <summary>JSON has no infinity, so it is a string, as in the results.</summary>
    protected static double Number(JsonElement json) => json.ValueKind != JsonValueKind.String
        ? json.GetDouble()
        : json.GetString() switch { "Infinity" => double.PositiveInfinity, "-Infinity" => double.NegativeInfinity, _ => throw new InvalidOperationException() };

    protected static JsonNode NodeOf(double number) => double.IsFinite(number) ? JsonValue.Create(number) : JsonValue.Create(number > 0 ? "Infinity" : "-Infinity");

    protected static JsonArray NodeOf(IEnumerable<string> texts) => [.. texts.Select(text => JsonValue.Create(text))];

    protected static JsonArray NodeOf(IEnumerable<double> numbers) => [.. numbers.Select(NodeOf)];

    protected abstract T Parse(JsonElement json);
}

internal sealed class MethodJson() : RequestJson<Method>("""A method is a string, such as "tukey" or "intermediate 1:1,2:2".""")
{
    public override void Write(Utf8JsonWriter writer, Method value, JsonSerializerOptions options) => writer.WriteStringValue(value.ToString());

    protected override Method Parse(JsonElement json) => Method.Parse(json.GetString()!);
}

internal sealed class ContrastJson() : RequestJson<Contrast>("""A contrast is an object, such as {"label": "a - b", "weights": {"a": 1, "b": -1}}.""")
{
    public static void Write(Utf8JsonWriter writer, Core.Contrast contrast)
    {
        writer.WriteStartObject();
        writer.WriteString("label", contrast.Label);
        writer.WriteStartObject("weights");
        foreach (IGrouping<string, double> level in contrast.Weights.GroupBy(weight => weight.Item1, weight => weight.Item2))
        {
            writer.WriteNumber(level.Key, level.Sum());
        }

        writer.WriteEndObject();
        writer.WriteEndObject();
    }

    public override void Write(Utf8JsonWriter writer, Contrast value, JsonSerializerOptions options) => Write(writer, value.Inner);

    protected override Contrast Parse(JsonElement json)
    {
        Dictionary<string, JsonElement> members = Members(json, "label", "weights");
        Dictionary<string, double> weights = [];
        foreach (JsonProperty weight in members["weights"].EnumerateObject())
        {
            if (!weights.TryAdd(weight.Name, weight.Value.GetDouble()))
            {
                throw new InferenceException(Core.InferenceError.NewDuplicateName("level", weight.Name));
            }
        }

        return new(members["label"].GetString()!, weights);
    }
}

/// <summary>A member of an enum, by its own name or by the tool's. A number is refused.</summary>
internal sealed class ChoiceJson<T>() : RequestJson<T>("A choice is a string that names it.")
    where T : struct, Enum
{
    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => writer.WriteStringValue(value.ToString());

    protected override T Parse(JsonElement json) => Enum.GetValues<T>()[Names.IndexOf("choice", json.GetString()?.Replace("-", "") ?? "", Enum.GetNames<T>())];
}
