using System.Text.Json;

namespace Inference.Data;

/// <summary>
/// A member of a JSON object as text, with the text of each item if it is an array. A parsed document takes several times
/// the memory of its text, so a large matrix is parsed a row at a time.
/// </summary>
internal sealed record JsonMember(string Name, ReadOnlyMemory<byte> Value, List<ReadOnlyMemory<byte>>? Items)
{
    /// <summary>Checks the whole text. It has no members if it is not an object.</summary>
    public static List<JsonMember> AllOf(ReadOnlyMemory<byte> json)
    {
        var reader = new Utf8JsonReader(json.Span, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        List<JsonMember> members = [];
        reader.Read();
        if (reader.TokenType is not JsonTokenType.StartObject)
        {
            reader.Skip();
        }

        while (reader.Read() && reader.TokenType is JsonTokenType.PropertyName)
        {
            string name = reader.GetString()!;
            reader.Read();
            int start = (int)reader.TokenStartIndex;
            List<ReadOnlyMemory<byte>>? items = reader.TokenType is JsonTokenType.StartArray ? [] : null;
            while (items is not null && reader.Read() && reader.TokenType is not JsonTokenType.EndArray)
            {
                int first = (int)reader.TokenStartIndex;
                reader.Skip();
                items.Add(json[first..(int)reader.BytesConsumed]);
            }

            reader.Skip();
            members.Add(new(name, json[start..(int)reader.BytesConsumed], items));
        }

        // Anything after the end throws.
        reader.Read();
        return members;
    }

    public static JsonDocument Parse(ReadOnlyMemory<byte> json) =>
        JsonDocument.Parse(json, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
}
