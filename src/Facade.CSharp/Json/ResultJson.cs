using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Inference.Reports;

namespace Inference;

/// <summary>Writes what can be computed but not read back.</summary>
internal abstract class ResultJson<T> : JsonConverter<T>
{
    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("A result cannot be read from JSON.");
}

/// <summary>A fit is written as its report, since its numbers are not its properties.</summary>
internal sealed class FitJson : ResultJson<Fit>
{
    public override void Write(Utf8JsonWriter writer, Fit value, JsonSerializerOptions options)
    {
        using JsonDocument report = JsonDocument.Parse(value.Render(ReportFormat.Json));
        report.WriteTo(writer);
    }
}

/// <summary>Writes a property's tuple, or the tuples in its lists, as objects with these names. Otherwise each would be {}.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class JsonTupleAttribute(params string[] names) : JsonConverterAttribute
{
    public override JsonConverter CreateConverter(Type typeToConvert) => new Converter(names);

    private sealed class Converter(string[] names) : ResultJson<object>
    {
        public override bool CanConvert(Type typeToConvert) => true;

        public override void Write(Utf8JsonWriter writer, object value, JsonSerializerOptions options)
        {
            switch (value)
            {
                case string text:
                    writer.WriteStringValue(text);
                    break;
                case double number when !double.IsFinite(number):
                    writer.WriteStringValue(number.ToString(CultureInfo.InvariantCulture));
                    break;
                case IConvertible number:
                    writer.WriteNumberValue(number.ToDouble(null));
                    break;
                case InferenceException error:
                    WriteObject(writer, (error.Code, error.Message), [nameof(error.Code), nameof(error.Message)], options);
                    break;
                case ITuple tuple:
                    WriteObject(writer, tuple, names, options);
                    break;
                default:
                    writer.WriteStartArray();
                    foreach (object item in (IEnumerable)value)
                    {
                        Write(writer, item, options);
                    }

                    writer.WriteEndArray();
                    break;
            }
        }

        private void WriteObject(Utf8JsonWriter writer, ITuple tuple, string[] keys, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            for (int place = 0; place < tuple.Length; place++)
            {
                writer.WritePropertyName(options.PropertyNamingPolicy?.ConvertName(keys[place]) ?? keys[place]);
                Write(writer, tuple[place]!, options);
            }

            writer.WriteEndObject();
        }
    }
}
