using System.Text.Json;
using Inference.Reports;

namespace Inference;

/// <summary>Writes any result as the tool's JSON.</summary>
internal sealed class ResultJson : JsonConverter<Result>
{
    public override bool CanConvert(Type typeToConvert) => typeToConvert.IsAssignableTo(typeof(Result));

    public override Result Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("A result cannot be read from JSON.");

    public override void Write(Utf8JsonWriter writer, Result value, JsonSerializerOptions options)
    {
        using JsonDocument report = JsonDocument.Parse(value.Render(ReportFormat.Json));
        report.WriteTo(writer);
    }
}
