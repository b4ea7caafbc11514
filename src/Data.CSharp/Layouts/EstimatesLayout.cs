using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Inference.Core;
using Microsoft.FSharp.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Reads a JSON object of estimates, their covariance and its degrees of freedom.</summary>
internal static partial class EstimatesLayout
{
    private const int RowsWorthThreads = 300;
    private const string Shape = "A file of estimates is one JSON object with names, estimates, covariance and df.";

    public static EstimatesSample Read(Input input, ReadOptions options, Remarks remarks)
    {
        if (options.NamesColumns)
        {
            throw Refusal.Request("A file of estimates has no columns, so the options that name columns do not apply.");
        }

        try
        {
            return Read(JsonMember.AllOf(Encoding.UTF8.GetBytes(QuoteBareNumbers(ReadText(input)))), remarks);
        }
        catch (JsonException thrown)
        {
            throw Refusal.Data(
                $"Line {Digits((thrown.LineNumber ?? 0) + 1)} of {input.Name} is not valid JSON. {Shape}");
        }
        catch (InvalidOperationException)
        {
            throw Refusal.Data($"A name in {input.Name} has an escape that is not valid Unicode.");
        }
    }

    private static string ReadText(Input input)
    {
        var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = input.Read(buffer)) > 0;)
        {
            bytes.Write(buffer, 0, count);
            if (bytes.Length > ReadLimits.EstimatesBytes)
            {
                throw Refusal.Limit(
                    "bytes in a file of estimates", ReadLimits.EstimatesBytes, "Keep only those compared.");
            }
        }

        return TextEncoding.Utf8.GetString(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    /// <summary>Python writes Infinity and NaN without quotes, which JSON does not allow.</summary>
    private static string QuoteBareNumbers(string json) =>
        json.Contains("Inf", StringComparison.Ordinal) || json.Contains("NaN", StringComparison.Ordinal)
            ? TextOrBareNumber().Replace(json, found => found.Value[0] == '"' ? found.Value : $"\"{found.Value}\"")
            : json;

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"|-?\b(?:Infinity|Inf|NaN)\b
        """)]
    private static partial Regex TextOrBareNumber();

    /// <summary>Two digits can leave a variance 5% out. A whole number is taken to be exact.</summary>
    private static void WarnOfRounding(IEnumerable<string> variances, string[] names, Remarks remarks)
    {
        List<string> rounded = [.. names.Zip(variances, (name, text) => (Name: name, Text: text))
            .Where(variance => NumberText.TryParse(variance.Text, '.', out DecimalNumber number) && number.Mantissa is > 0 and < 100 && !double.IsInteger(number.ToDouble()))
            .Select(variance => variance.Name)];
        if (rounded.Count > 0)
        {
            remarks.Warn(
                $"The variance of {Listing(rounded)} has only one or two digits. If it was rounded, the intervals and p-values may be far out. "
                + "Save the estimates in full; R's jsonlite needs digits = NA.");
        }
    }

    private static EstimatesSample Read(List<JsonMember> root, Remarks remarks)
    {
        double[] estimates = Numbers(Whole(Member(root, "estimates")), "estimates", null);
        string[] names = [.. Items(Whole(Member(root, "names")), "names", estimates.Length).Select(Name)];
        (double[] Values, string Variance)[] rows = Rows(Member(root, "covariance"), estimates.Length);
        double[][] covariance = [.. rows.Select(row => row.Values)];
        WarnOfRounding(rows.Select(row => row.Variance), names, remarks);
        JsonElement df = Whole(Member(root, "df"));
        // R's jsonlite writes a single number as an array.
        df = df.ValueKind == JsonValueKind.Array && df.GetArrayLength() == 1 ? df[0] : df;
        bool isInfinite = df.ToString().ToLowerInvariant() is "infinity" or "inf";
        return new EstimatesSample(
            remarks, names, estimates, covariance, isInfinite ? double.PositiveInfinity : Number(df, "df"));
    }

    private static JsonMember Member(List<JsonMember> root, string name) =>
        root.FindAll(member => member.Name.Trim().Equals(name, StringComparison.OrdinalIgnoreCase)) switch
        {
            [] => throw Refusal.Data($"The JSON has no {Quote(name)}. {Shape}"),
            [JsonMember only] => only,
            _ => throw Refusal.Duplicate("key", name),
        };

    private static JsonElement Whole(JsonMember member)
    {
        using JsonDocument document = JsonMember.Parse(member.Value);
        return document.RootElement.Clone();
    }

    /// <summary>Each row's numbers, and its variance as it was written.</summary>
    private static (double[] Values, string Variance)[] Rows(JsonMember covariance, int size)
    {
        if (covariance.Items?.Count != size)
        {
            // This refuses it.
            _ = Items(Whole(covariance), "covariance", size);
        }

        (double[], string) Row(int place)
        {
            using JsonDocument row = JsonMember.Parse(covariance.Items![place]);
            return (Numbers(row.RootElement, $"row {Digits(place + 1)} of covariance", size), row.RootElement[place].ToString());
        }

        return Numerics.Threads.initFrom(
            RowsWorthThreads, FuncConvert.FromAction<double>(_ => { }), size, FuncConvert.FromFunc<int, (double[], string)>(Row));
    }

    private static JsonElement.ArrayEnumerator Items(JsonElement array, string what, int? length)
    {
        if (array.ValueKind != JsonValueKind.Array)
        {
            throw Refusal.Data($"In the JSON, {what} must be an array, but it is {Quote(array.GetRawText())}.");
        }

        return length is int expected && array.GetArrayLength() != expected
            ? throw new InferenceException(
                InferenceError.NewWrongLength($"In the JSON, {what}", expected, array.GetArrayLength()))
            : array.EnumerateArray();
    }

    private static string Name(JsonElement name, int place) =>
        name.ValueKind is JsonValueKind.String or JsonValueKind.Number && CellText.Trim(name.ToString()) is [_, ..] text
            ? CellText.Name(text)
            : throw Refusal.Data(
                $"In the JSON, name {Digits(place + 1)} is {Quote(name.GetRawText())}, which is not a name.");

    private static double[] Numbers(JsonElement array, string what, int? length)
    {
        JsonElement.ArrayEnumerator items = Items(array, what, length);
        (double[] numbers, int place) = (new double[array.GetArrayLength()], 0);
        foreach (JsonElement item in items)
        {
            numbers[place++] = item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out double number) && double.IsFinite(number)
                ? number
                : Number(item, $"a value in {what}");
        }

        return numbers;
    }

    private static double Number(JsonElement value, string what) =>
        value.ToString() is string text && !text.Contains(',')
            && NumberText.TryParse(text, '.', out DecimalNumber number)
            ? number.ToDouble()
            : throw Refusal.Data($"In the JSON, {what} is {Quote(value.GetRawText())}, which is not a finite number.");
}
