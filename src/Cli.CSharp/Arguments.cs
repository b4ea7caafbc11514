using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Inference.Cli;

/// <summary>The values on a command line, by option name. An option that the command lacks reads as not given.</summary>
internal sealed class Arguments(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
{
    private readonly Dictionary<string, OptionResult> given =
        parsed.CommandResult.Children.OfType<OptionResult>().Where(result => !result.Implicit).ToDictionary(result => result.Option.Name);

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    public string? File =>
        parsed.CommandResult.Children.OfType<ArgumentResult>().FirstOrDefault()?.Tokens.FirstOrDefault()?.Value;

    public Computation Computation => new() { Precision = Positive("--precision"), Progress = terminal, Cancellation = cancellation };

    public double Level => Share("--level") ?? 0.95;

    public bool Has(string option) => given.ContainsKey(option);

    public string[] Texts(string option) =>
        given.TryGetValue(option, out OptionResult? result) ? [.. result.Tokens.Select(token => token.Value)] : [];

    public string? Text(string option) => Texts(option).FirstOrDefault();

    public IReadOnlyList<string>? NameList(string option) =>
        Text(option) is string text ? UsageException.Checking(() => Data.NameList.Parse(text)) : null;

    public TEnum? Choice<TEnum>(string option)
        where TEnum : struct, Enum =>
        Text(option) is string name ? UsageException.Checking(() => Names.Parse<TEnum>(option[2..], name)) : null;

    /// <summary>The position of the option's value among the known ones, or -1 if it is not given.</summary>
    public int OneOf(string option, params string[] known) =>
        Text(option) is string name ? UsageException.Checking(() => Names.IndexOf(option[2..], name, known)) : -1;

    public double? Number(string option) => Text(option) is string text ? ToNumber(option, text) : null;

    public double[]? Numbers(string option) => Text(option)?.Split(',').Select(text => ToNumber(option, text)).ToArray();

    public int? Whole(string option) => Text(option) is string text ? ToWhole(option, text) : null;

    public int[]? Wholes(string option) => Text(option)?.Split(',').Select(text => ToWhole(option, text)).ToArray();

    public double? Positive(string option) =>
        Number(option) is <= 0 ? throw new UsageException($"{option} must be positive, but it is {Text(option)}.") : Number(option);

    /// <summary>A number between 0 and 1, or a percentage.</summary>
    public double? Share(string option)
    {
        if (Text(option)?.Trim() is not string text)
        {
            return null;
        }

        // Moving the point in the text keeps 99.9% equal to 0.999.
        double share = ToNumber(option, text.EndsWith('%') ? text[..^1].Trim() + "e-2" : text);
        return share is > 0 and < 1
            ? share
            : throw new UsageException($"{option} must be between 0 and 1, as in 0.95 or 95%, but it is {text}.");
    }

    /// <summary>Refuses options that would have no effect.</summary>
    public void Forbid(string reason, params string[] options)
    {
        foreach (string option in options)
        {
            UsageException.ThrowIf(Has(option), $"{option} {reason}");
        }
    }

    private static double ToNumber(string option, string text) =>
        text.Trim().Equals("inf", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : double.TryParse(text.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value) ? value
        : throw new UsageException($"{option} takes numbers such as 2.5, but it has '{text}'.");

    private static int ToWhole(string option, string text) =>
        ToNumber(option, text) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw new UsageException($"{option} takes whole numbers up to 2,147,483,647, but it has '{text}'.");
}
