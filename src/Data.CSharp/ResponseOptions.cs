using System.Text.Json.Serialization;
using Inference.Core;

namespace Inference.Data;

/// <summary>A function of the response, on whose scale the errors are normal.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Transformation>))]
public enum Transformation
{
    /// <summary>The natural logarithm. Means are geometric, and differences are ratios.</summary>
    Log,

    /// <summary>The logarithm to base 2.</summary>
    Log2,

    /// <summary>The logarithm to base 10.</summary>
    Log10,

    /// <summary>log(1 + y), which allows zeros.</summary>
    Log1p,

    /// <summary>The square root.</summary>
    Sqrt,

    /// <summary>The log odds of a value between 0 and 1.</summary>
    Logit,
}

/// <summary>The distribution of a response.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Distribution>))]
public enum Distribution
{
    /// <summary>Measurements.</summary>
    Normal,

    /// <summary>Events out of trials, with the logit link.</summary>
    Binomial,

    /// <summary>Counts, with the log link.</summary>
    Poisson,

    /// <summary>Counts that vary more than Poisson ones, with the log link.</summary>
    NegativeBinomial,

    /// <summary>Grades, by proportional odds: whole numbers, or the levels of an order.</summary>
    Ordinal,
}

/// <summary>The factor by which a binomial or Poisson variance is multiplied.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Dispersion>))]
public enum Dispersion
{
    /// <summary>It is 1.</summary>
    Fixed,

    /// <summary>It is Pearson's χ² over the residual df.</summary>
    Estimated,

    /// <summary>Whichever of those gives the wider limits, wherever the rows can show a dispersion.</summary>
    Auto,
}

/// <summary>How the limits of proportions and counts are made.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ConfidenceLimits>))]
public enum ConfidenceLimits
{
    /// <summary>By inverting the score test, which needs no finite estimate.</summary>
    Score,

    /// <summary>As estimate ± critical value × standard error.</summary>
    Wald,
}

/// <summary>What a binomial or count model, or that of a transformed response, compares.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ComparisonScale>))]
public enum ComparisonScale
{
    /// <summary>Log odds or log rates, whose differences are ratios.</summary>
    Link,

    /// <summary>The proportions or rates themselves, or the means mapped back.</summary>
    Response,
}

/// <summary>How a response is analysed. With nothing set, its errors are normal on its own scale.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record ResponseOptions
{
    /// <summary>A function of the response to analyse in its place.</summary>
    public Transformation? Transform { get; init; }

    /// <summary>By default Poisson with an <see cref="Exposure"/>; binomial with <see cref="Trials"/>, an <see cref="Event"/> or <see cref="Firth"/>, and for a response of 0 and 1.</summary>
    public Distribution? Distribution { get; init; }

    /// <summary>The column of trials, out of which the response counts events.</summary>
    public string? Trials { get; init; }

    /// <summary>The response is a time, and this column is 1, or the <see cref="Event"/>, where it ended in the event. Blocks are then strata.</summary>
    public string? Status { get; init; }

    /// <summary>Which of the two levels of the response, or of the <see cref="Status"/>, is the event.</summary>
    public string? Event { get; init; }

    /// <summary>The column that the counts are per unit of.</summary>
    public string? Exposure { get; init; }

    /// <summary>Whether the dispersion is fixed at 1 or estimated. By default the rows decide.</summary>
    public Dispersion Dispersion { get; init; } = Dispersion.Auto;

    /// <summary>Score limits, as by default, or Wald's. <see cref="Firth"/> implies Wald's.</summary>
    public ConfidenceLimits Limits { get; init; }

    /// <summary>Whether the likelihood has Firth's penalty, which gives every level a finite estimate.</summary>
    public bool Firth { get; init; }

    /// <summary>What is compared; by default log odds or log rates.</summary>
    public ComparisonScale Scale { get; init; }

    /// <summary>Whether the rank methods are used.</summary>
    public bool Ranks { get; init; }

    /// <summary>The levels of a response that is text, from the lowest up. It implies <see cref="Ranks"/>, unless the response is ordinal.</summary>
    public IReadOnlyList<string> Order { get; init; } = [];

    internal bool UsesRanks => Ranks || (Order.Count > 0 && Distribution != Data.Distribution.Ordinal);

    /// <summary>Whether the analysis is the one that group means and variances allow.</summary>
    internal bool IsPlain => ToCore().Settings is { Law.IsNormal: true, Transform: null, Conflict: null };

    internal Distribution Implied =>
        Distribution ?? (Status is not null ? Data.Distribution.Normal
            : Exposure is not null ? Data.Distribution.Poisson
            : Trials is not null || Event is not null || Firth || (Scale == ComparisonScale.Response && Transform is null && !UsesRanks) ? Data.Distribution.Binomial
            : Data.Distribution.Normal);

    /// <summary>The same model, for sums over rows whose trials or exposures are summed in a column.</summary>
    internal ResponseOptions OverSums(string size) =>
        Implied == Data.Distribution.Binomial ? this with { Trials = size, Event = null, Dispersion = Dispersion.Fixed } : this with { Exposure = size };

    /// <summary>Sums of counts, or of events out of several trials, hide how the rows vary.</summary>
    internal void RequireFixedForSums()
    {
        if (Dispersion == Dispersion.Auto && (Implied == Data.Distribution.Poisson || Trials is not null))
        {
            throw Refusal.Request(
                $"Sums do not show whether the rows vary more than their distribution allows, as counts often do. "
                + $"Analyse the rows themselves, or give {Setting.Dispersion.To(Dispersion.Fixed)} to take it that they do not.");
        }
    }

    internal ResponseModel ToCore()
    {
        ResponseModel model = Implied switch
        {
            _ when Status is not null => Distribution is null && !UsesRanks
                ? ResponseModelModule.survival(Status)
                : throw Refusal.Request($"{Setting.Status} means Cox's model, which takes no distribution and no ranks."),
            Data.Distribution.Normal => UsesRanks ? ResponseModelModule.ranks : Distribution is null ? ResponseModelModule.unnamed : ResponseModelModule.normal,
            _ when UsesRanks => throw Refusal.Request("The rank methods assume no distribution. Use ranks or a distribution, not both."),
            Data.Distribution.Ordinal => ResponseModelModule.ordinal,
            Data.Distribution.Binomial => ResponseModelModule.binomial,
            Data.Distribution.Poisson => ResponseModelModule.poisson,
            Data.Distribution.NegativeBinomial => ResponseModelModule.negativeBinomial,
            _ => throw new ArgumentOutOfRangeException(nameof(Distribution), Distribution, "The value is not a member of its enum."),
        };
        model = Transform is { } transform ? ResponseModelModule.transformed(transform.ToString().ToLowerInvariant(), model) : model;
        model = Trials is null ? model : ResponseModelModule.outOf(Trials, model);
        model = Event is null ? model : ResponseModelModule.withEvent(CellText.Name(CellText.Trim(Event)), model);
        model = Exposure is null ? model : ResponseModelModule.per(Exposure, model);
        model = Order.Count == 0 ? model : ResponseModelModule.inOrder(Order.Select(level => CellText.Name(CellText.Trim(level))), model);
        model = Dispersion == Dispersion.Estimated ? ResponseModelModule.withEstimatedDispersion(model) : model;
        model = Dispersion == Dispersion.Fixed ? ResponseModelModule.withFixedDispersion(model) : model;
        model = Limits == ConfidenceLimits.Wald ? ResponseModelModule.withWaldLimits(model) : model;
        model = Firth ? ResponseModelModule.withFirth(model) : model;
        return Scale == ComparisonScale.Response ? ResponseModelModule.onResponseScale(model) : model;
    }
}
