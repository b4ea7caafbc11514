using System.Text.Json;
using Inference.Core;

namespace Inference;

/// <summary>A family is its name, or an object of its parts. They are named as the tool's options are.</summary>
internal sealed class FamilyJson() : RequestJson<Family>(
    """A family is a name, or an object such as {"control": "a", "contrasts": ["b - c"], "allCombinations": false}.""")
{
    /// <summary>The families that take a setting, with its key.</summary>
    private static readonly (string Name, string Key, Func<JsonElement, Family> Make)[] Settings =
    [
        ("control", "control", json => Family.Control(json.GetString()!)),
        ("polynomial", "scores", json => Family.Polynomial(json.EnumerateArray().Select(score => score.GetDouble()))),
        ("basis", "basis", json => Family.Basis(json.GetString()!)),
    ];

    public override void Write(Utf8JsonWriter writer, Family value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        if (value.Inner.Chosen?.Value is NamedFamily named)
        {
            WriteNamed(writer, named);
        }

        if (!value.Inner.Own.IsEmpty)
        {
            writer.WriteStartArray("contrasts");
            foreach (OwnContrast own in value.Inner.Own)
            {
                if (own is OwnContrast.Written text)
                {
                    writer.WriteStringValue(text.Item);
                }
                else
                {
                    ContrastJson.Write(writer, ((OwnContrast.Given)own).Item);
                }
            }

            writer.WriteEndArray();
        }

        if (value.Inner.AllCombinations)
        {
            writer.WriteBoolean("allCombinations", true);
        }

        writer.WriteEndObject();
    }

    protected override Family Parse(JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.String)
        {
            return Family.Parse(json.GetString()!);
        }

        Dictionary<string, JsonElement> members = Members(json, ["name", .. Settings.Select(setting => setting.Key), "contrasts", "allCombinations"]);
        Family family = Named(members);
        if (members.TryGetValue("contrasts", out JsonElement contrasts))
        {
            family = contrasts.EnumerateArray().Aggregate(
                family, (some, own) => own.ValueKind == JsonValueKind.String ? some.With(own.GetString()!) : some.With(new ContrastJson().From(own)));
        }

        return members.TryGetValue("allCombinations", out JsonElement all) && all.GetBoolean() ? family.InAllCombinations() : family;
    }

    /// <summary>A setting implies its family.</summary>
    private static Family Named(Dictionary<string, JsonElement> members)
    {
        string? name = members.TryGetValue("name", out JsonElement given) ? given.GetString() : null;
        return Array.FindAll(Settings, setting => members.ContainsKey(setting.Key)) switch
        {
            [] => name is null ? Family.Unspecified : Family.Parse(name),
            [var only] when name is null || name == only.Name => only.Make(members[only.Key]),
            var stray => throw Bridge.Invalid($"The key '{stray[^1].Key}' belongs to the family {stray[^1].Name} alone."),
        };
    }

    private static void WriteNamed(Utf8JsonWriter writer, NamedFamily named)
    {
        writer.WriteString("name", named is NamedFamily.Basis ? "basis" : Family.KnownNames.First(name => Family.Parse(name).Inner.Chosen!.Value.Tag == named.Tag));
        switch (named)
        {
            case NamedFamily.Control { level: { } level }:
                writer.WriteString("control", level.Value);
                break;
            case NamedFamily.Basis basis:
                writer.WriteString("basis", basis.Item.ToString());
                break;
            case NamedFamily.Polynomial { scores: { } scores }:
                writer.WriteStartArray("scores");
                Array.ForEach(scores.Value, writer.WriteNumberValue);
                writer.WriteEndArray();
                break;
        }
    }
}
