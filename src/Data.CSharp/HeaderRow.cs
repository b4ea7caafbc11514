using System.Text.Json;
using System.Text.Json.Serialization;

namespace Inference.Data;

/// <summary>Where a table's header is: a row number, or <see cref="None"/>.</summary>
[JsonConverter(typeof(Json))]
public sealed record HeaderRow
{
    private HeaderRow(int? number) => Number = number;

    /// <summary>There is no header, and the columns are called <c>column 1</c>, <c>column 2</c> and so on.</summary>
    public static HeaderRow None { get; } = new(number: null);

    /// <summary>The row as an editor or a spreadsheet numbers it; null for <see cref="None"/>.</summary>
    public int? Number { get; }

    /// <summary>The header is in this row, counted from 1.</summary>
    /// <param name="number">The row as an editor or a spreadsheet numbers it.</param>
    public static implicit operator HeaderRow(int number) => At(number);

    /// <summary>The header is in this row, counted from 1.</summary>
    /// <param name="number">The row as an editor or a spreadsheet numbers it.</param>
    public static HeaderRow At(int number) =>
        number >= 1 ? new(number) : throw Refusal.Request($"Rows are numbered from 1, so the header cannot be in row {Wording.Digits(number)}.");

    /// <summary>A row's number, or "none".</summary>
    internal sealed class Json : JsonConverter<HeaderRow>
    {
        public override HeaderRow Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && reader.ValueTextEquals("none") ? None
            : reader.GetInt32() is >= 1 and int number ? At(number) : throw new JsonException("Rows are numbered from 1.");

        public override void Write(Utf8JsonWriter writer, HeaderRow value, JsonSerializerOptions options)
        {
            if (value.Number is int number)
            {
                writer.WriteNumberValue(number);
            }
            else
            {
                writer.WriteStringValue("none");
            }
        }
    }
}
