using System.Text.Json;
using System.Text.Json.Nodes;

namespace Inference;

internal sealed class MarginJson() : RequestJson<Margin>("A margin is a number, or a lower and an upper one, as in [0.8, 1.25].")
{
    public override void Write(Utf8JsonWriter writer, Margin value, JsonSerializerOptions options) =>
        (value.Inner.Second is { } upper ? NodeOf([value.Inner.First, upper.Value]) : NodeOf(value.Inner.First)).WriteTo(writer);

    protected override Margin Parse(JsonElement json) => json.ValueKind != JsonValueKind.Array
        ? Margin.Within(Number(json))
        : json.GetArrayLength() == 2 ? Margin.Between(Number(json[0]), Number(json[1])) : throw new InvalidOperationException();
}

internal sealed class RadiusRuleJson() : RequestJson<RadiusRule>("""A rule is its exponent, or "default".""")
{
    public override void Write(Utf8JsonWriter writer, RadiusRule value, JsonSerializerOptions options) => (value.Inner switch
    {
        Core.RadiusRule.Exponent exponent => NodeOf(exponent.mu),
        { IsDefault: true } => JsonValue.Create("default"),
        _ => throw new NotSupportedException("A function cannot be written as JSON."),
    }).WriteTo(writer);

    protected override RadiusRule Parse(JsonElement json) =>
        json.ValueKind == JsonValueKind.String && json.ValueEquals("default") ? RadiusRule.Default : RadiusRule.Exponent(json.GetDouble());
}

internal sealed class RatiosJson() : RequestJson<Ratios>("""Ratios are {"control": "a"}, {"ratios": ["a / b"]} or {"shares": []}, perhaps with "allCombinations".""")
{
    public override void Write(Utf8JsonWriter writer, Ratios value, JsonSerializerOptions options)
    {
        JsonObject json = value.Parts switch
        {
            { Control: string control } => new() { ["control"] = control },
            { Ratios: string[] ratios } => new() { ["ratios"] = NodeOf(ratios) },
            { Shares: string[] parts } => new() { ["shares"] = NodeOf(parts) },
            _ => throw new NotSupportedException("Only ratios that are given as text can be written as JSON."),
        };
        json["allCombinations"] = value.Parts.AllCombinations;
        json.WriteTo(writer);
    }

    protected override Ratios Parse(JsonElement json)
    {
        Dictionary<string, JsonElement> members = Members(json, "control", "ratios", "shares", "allCombinations");
        bool inAll = members.Remove("allCombinations", out JsonElement all) && all.GetBoolean();
        Ratios ratios = members.Single() switch
        {
            ("control", var level) => Ratios.ToControl(level.GetString()!),
            ("ratios", var texts) => Ratios.Of(Texts(texts)),
            (_, var parts) => parts.GetArrayLength() == 0 ? Ratios.Shares : Ratios.SharesOf(Texts(parts)),
        };
        return inAll ? ratios.InAllCombinations() : ratios;
    }

    internal sealed record Parts(string? Control = null, string[]? Ratios = null, string[]? Shares = null, bool AllCombinations = false);
}

internal sealed class CoordinatesJson() : RequestJson<Coordinates>("""Coordinates are {"terms": ["x", "z"]}, {"contrasts": ["a - b", "a - c"]}, or {} for the default.""")
{
    public override void Write(Utf8JsonWriter writer, Coordinates value, JsonSerializerOptions options) => (value.Inner switch
    {
        Core.Coordinates.Terms terms => new JsonObject { ["terms"] = NodeOf(terms.names) },
        Core.Coordinates.Text text => new JsonObject { ["contrasts"] = NodeOf(text.texts) },
        { IsDefault: true } => [],
        _ => throw new NotSupportedException("Only coordinates that are given as text can be written as JSON."),
    }).WriteTo(writer);

    protected override Coordinates Parse(JsonElement json) => Members(json, "terms", "contrasts").SingleOrDefault() switch
    {
        ("terms", var names) => Coordinates.Terms(Texts(names)),
        ("contrasts", var texts) => Coordinates.Of(Texts(texts)),
        _ => Coordinates.Default,
    };
}

internal sealed class DesignJson() : RequestJson<Design>("""A design is {"sizes": [6, 6, 4]}, perhaps with "levels" and "df"; or has "levels", "covariance" and "df".""")
{
    public override void Write(Utf8JsonWriter writer, Design value, JsonSerializerOptions options)
    {
        var json = new JsonObject { ["levels"] = NodeOf(value.Levels), ["df"] = NodeOf(value.Df) };
        if (value.Inner.Sizes?.Value is { } sizes && sizes.All(double.IsInteger) && value.Inner.SameAs(Design.FromSizes(sizes.Select(size => (int)size), value.Levels, value.Df).Inner))
        {
            json["sizes"] = NodeOf(sizes);
        }
        else
        {
            json["covariance"] = new JsonArray([.. value.Covariance().ToRowArrays().Select(NodeOf)]);
        }

        json.WriteTo(writer);
    }

    protected override Design Parse(JsonElement json)
    {
        Dictionary<string, JsonElement> members = Members(json, "levels", "df", "sizes", "covariance");
        string[]? levels = members.Remove("levels", out JsonElement names) ? Texts(names) : null;
        double? df = members.Remove("df", out JsonElement given) ? Number(given) : null;
        return members.Single() switch
        {
            ("sizes", var sizes) => Design.FromSizes(sizes.EnumerateArray().Select(size => size.GetInt32()), levels, df),
            (_, var rows) => new(Core.DesignModule.ofCovariance(
                levels ?? throw new InvalidOperationException(), [.. rows.EnumerateArray().Select(row => row.EnumerateArray().Select(Number).ToArray())], df!.Value).Unwrap()),
        };
    }
}
