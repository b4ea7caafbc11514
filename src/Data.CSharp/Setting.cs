using System.Globalization;

namespace Inference.Data;

/// <summary>A property of <see cref="ReadOptions"/> or <see cref="ResponseOptions"/>, as a message names it. The tool rewords it as a flag.</summary>
internal sealed class Setting(string property, string form = "\"{0}\"", string owner = nameof(ReadOptions))
{
    private const string AsList = "[\"{0}\"]";
    private const string AsCharacter = "'{0}'";

    public static readonly Setting Responses = new(nameof(ReadOptions.Responses), AsList);
    public static readonly Setting AllResponses = new(nameof(ReadOptions.AllResponses));
    public static readonly Setting Group = new(nameof(ReadOptions.Group));
    public static readonly Setting By = new(nameof(ReadOptions.By));
    public static readonly Setting Blocks = new(nameof(ReadOptions.Blocks), AsList);
    public static readonly Setting Factors = new(nameof(ReadOptions.Factors), AsList);
    public static readonly Setting Model = new(nameof(ReadOptions.Model));
    public static readonly Setting Random = new(nameof(ReadOptions.Random), AsList);
    public static readonly Setting Subject = new(nameof(ReadOptions.Subject));
    public static readonly Setting Repeated = new(nameof(ReadOptions.Repeated));
    public static readonly Setting Covariance = new(nameof(ReadOptions.Covariance), "Covariance.{0}");
    public static readonly Setting Layout = new(nameof(ReadOptions.Layout), "Layout.{0}");
    public static readonly Setting Stack = new(nameof(ReadOptions.Stack), AsList);
    public static readonly Setting Paired = new(nameof(ReadOptions.Paired));
    public static readonly Setting Event = new(nameof(ResponseOptions.Event), owner: nameof(ResponseOptions));
    public static readonly Setting Order = new(nameof(ResponseOptions.Order), owner: nameof(ResponseOptions));
    public static readonly Setting Sheet = new(nameof(ReadOptions.Sheet));
    public static readonly Setting Header = new(nameof(ReadOptions.Header), "{0}");
    public static readonly Setting Cells = new(nameof(ReadOptions.Cells));
    public static readonly Setting Delimiter = new(nameof(ReadOptions.Delimiter), AsCharacter);
    public static readonly Setting Decimal = new(nameof(ReadOptions.Decimal), AsCharacter);
    public static readonly Setting Encoding = new(nameof(ReadOptions.Encoding));
    public static readonly Setting Missing = new(nameof(ReadOptions.Missing), AsList);

    /// <summary>The property set to a value, as C# writes it.</summary>
    public string To(object value) =>
        $"{this} = " + string.Format(CultureInfo.InvariantCulture, form, $"{value}".Replace("\\", "\\\\").Replace("\"", "\\\""));

    public override string ToString() => $"{owner}.{property}";
}
