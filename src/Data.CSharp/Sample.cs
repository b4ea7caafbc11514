using Inference.Core;
using Microsoft.FSharp.Core;

namespace Inference.Data;

/// <summary>The data of one response.</summary>
public abstract class Sample
{
    private readonly Remarks remarks;

    private protected Sample(string response, Remarks remarks)
    {
        Response = response;
        this.remarks = remarks;
    }

    /// <summary>The name of the response.</summary>
    public string Response { get; }

    /// <summary>The number of rows left out because a value is missing.</summary>
    public long Dropped => remarks.Dropped;

    /// <summary>Choices that were recognised from the data rather than given.</summary>
    public IReadOnlyList<string> Notes => [.. remarks.Notes.Select(remark => remark.ToString())];

    /// <summary>Signs that the data may not be what their owner intends.</summary>
    public IReadOnlyList<string> Warnings => [.. remarks.Warnings.Select(remark => remark.ToString())];

    internal Remarks Remarks => remarks;

    /// <summary>The order that was given for the compared levels, unless it is part of a formula.</summary>
    internal string[]? Order { get; set; }

    /// <summary>The compared levels that the table has, but with no value of this response.</summary>
    internal IReadOnlyList<string> AbsentLevels { get; init; } = [];

    /// <summary>The row of the table behind each observation, where it must be paired with those of other responses.</summary>
    internal int[]? Lines { get; set; }

    /// <summary>Fits the data, with their notes and warnings. A model's rows can be fitted once.</summary>
    /// <exception cref="InferenceException">The data cannot be analysed.</exception>
    public Fit ToFit()
    {
        // A model's remarks are final only after its rows are read.
        Fit fit = FitData();
        fit = Lines is null ? fit : FitModule.withLines(Lines, fit);
        fit = Order is null ? fit : Refusal.Unwrap(FitModule.withLevels(Order.Where(level => !AbsentLevels.Contains(level)), fit));
        return FitModule.withProvenance(Dropped, remarks.Notes, remarks.Warnings, FitModule.fromTable(remarks.Choices, remarks.Doubts, fit));
    }

    private protected abstract Fit FitData();
}

/// <summary>A response summarised by the levels of one factor.</summary>
public sealed class GroupedSample : Sample
{
    private readonly Lazy<double[][]?> observations;

    internal GroupedSample(
        string response,
        Remarks remarks,
        string factor,
        string[] levels,
        GroupSummary[] summaries,
        double[][]? values,
        Func<double[][]?> observations)
        : base(response, remarks)
    {
        Factor = factor;
        Levels = levels;
        Summaries = summaries;
        Values = values;
        this.observations = new(observations);
    }

    /// <summary>The name of the factor.</summary>
    public string Factor { get; }

    /// <summary>The levels: in the order of their names if those have one, as numbers and dates do, else as they first appear.</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <summary>The summary of each level.</summary>
    public IReadOnlyList<GroupSummary> Summaries { get; }

    /// <summary>
    /// The observations of each level. Null for a table of summaries, and when all responses together have more than
    /// 200,000 values.
    /// </summary>
    public IReadOnlyList<double[]>? Observations => observations.Value;

    /// <summary>
    /// Not the data: each level's <see cref="Observations"/> less the origin of its own summary, as
    /// <c>OneWay.ofNamedSummaries</c> takes them. To analyse the sample, call <see cref="Sample.ToFit"/>.
    /// </summary>
    public IReadOnlyList<double[]>? Values { get; }

    /// <summary>Whether no distribution is named, so that the groups are proportions if every value is 0 or 1.</summary>
    internal bool MayBeBinary { get; set; }

    private protected override Fit FitData()
    {
        Fit fit = OneWay.inOrderOfAppearance(Refusal.Unwrap(OneWay.ofNamedSummaries(
            Response, Factor, Levels.Zip(Summaries, Tuple.Create), Values is null ? null : FSharpOption<double[][]>.Some([.. Values]))));
        return MayBeBinary ? OneWay.orProportions(fit) : fit;
    }
}

/// <summary>
/// The rows of a linear model. The dropped count, notes and warnings are final once the rows are read.
/// </summary>
public sealed class ModelSample : Sample
{
    internal ModelSample(
        Formula formula, Remarks remarks, string[] factors, string[] group, string? by, IEnumerable<Observation> rows)
        : base(formula.Response, remarks)
    {
        Formula = formula;
        Factors = factors;
        Group = group;
        By = by;
        Rows = rows;
    }

    /// <summary>The model, with the columns spelled as in the table.</summary>
    public Formula Formula { get; }

    /// <summary>The variables of the formula that are factors, in the formula's order.</summary>
    public IReadOnlyList<string> Factors { get; }

    /// <summary>The factors whose levels or cells are compared. Empty if none is named or inferred.</summary>
    public IReadOnlyList<string> Group { get; }

    /// <summary>The factor within whose levels the groups are compared.</summary>
    public string? By { get; }

    /// <summary>
    /// The complete rows. Enumerate them once: a large file is read, and then closed, by that enumeration, which can
    /// throw an <see cref="InferenceException"/>.
    /// </summary>
    public IEnumerable<Observation> Rows { get; }

    /// <summary>The progress and cancellation of the fit.</summary>
    internal Options Watch { get; init; } = OptionsModule.defaults;

    /// <summary>The order of each factor's levels, as all the table's rows show it once they are read.</summary>
    internal FactorOrders Orders { get; init; } = null!;

    private protected override Fit FitData() =>
        Comparing(Refusal.Unwrap(LinearModel.ofTable(Watch, Formula, [.. Factors], Orders, Rows), Watch.Cancellation));

    /// <summary>The fit, set to compare the group within its strata.</summary>
    internal Fit Comparing(Fit fit)
    {
        string[] compared = [.. Group.Count > 0 ? Group : Factors.Where(factor => factor != By && Formula.Terms.Any(term => term.Contains(factor)))];
        return By is not null && (Group.Count > 0 || compared.Length == 1) ? Refusal.Unwrap(LinearModel.meansWithin(compared, By, fit))
            : Group.Count > 0 ? Refusal.Unwrap(LinearModel.means(compared, fit))
            : fit;
    }
}

/// <summary>Estimates with their covariance and degrees of freedom.</summary>
public sealed class EstimatesSample : Sample
{
    internal EstimatesSample(Remarks remarks, string[] names, double[] estimates, double[][] covariance, double df)
        : base("estimate", remarks)
    {
        Names = names;
        Estimates = estimates;
        Covariance = covariance;
        Df = df;
    }

    /// <summary>The name of each estimate.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The estimates.</summary>
    public IReadOnlyList<double> Estimates { get; }

    /// <summary>The rows of the estimated covariance matrix.</summary>
    public IReadOnlyList<double[]> Covariance { get; }

    /// <summary>The degrees of freedom of the covariance, which may be infinite.</summary>
    public double Df { get; }

    private protected override Fit FitData() => Refusal.Unwrap(FitModule.ofEstimates(Names, Estimates, [.. Covariance], Df));
}
