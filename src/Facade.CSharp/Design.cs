using MathNet.Numerics.LinearAlgebra;

namespace Inference;

/// <summary>Everything known before the data: the levels, the precision of their estimates, and the error df.</summary>
[Core.TypeFormatterSource]
[JsonConverter(typeof(DesignJson))]
public sealed class Design
{
    internal Design(Core.Design inner) => Inner = inner;

    /// <summary>The names of the levels.</summary>
    public IReadOnlyList<string> Levels => Inner.Levels.Copy();

    /// <summary>The degrees of freedom of the estimate of σ; infinite when σ is known.</summary>
    public double Df => Inner.Df;

    internal Core.Design Inner { get; }

    /// <summary>Independent groups.</summary>
    /// <param name="sizes">The size of each.</param>
    /// <param name="levels">Their names; by default g1, g2 and so on.</param>
    /// <param name="df">The error df, which may be infinite; by default that of a one-way layout.</param>
    public static Design FromSizes(IEnumerable<int> sizes, IEnumerable<string>? levels = null, double? df = null)
    {
        int[] counts = [.. sizes];
        IEnumerable<Tuple<string, int>> groups = Named(counts, levels);
        return new((df is double given
            ? Core.DesignModule.ofSizesAndDf(groups.Select(group => group.Item1), counts.Select(n => (double)n), given)
            : Core.DesignModule.ofGroups(groups)).Unwrap());
    }

    /// <summary>Any estimates, with their covariance in units of σ².</summary>
    public static Design FromCovariance(IEnumerable<string> levels, double[,] covariance, double df) =>
        new(Core.DesignModule.ofCovariance(levels, Bridge.Rows(covariance), df).Unwrap());

    /// <summary>Any estimates, with their covariance in units of σ².</summary>
    public static Design FromCovariance(IEnumerable<string> levels, Matrix<double> covariance, double df) =>
        new(Core.DesignModule.ofMatrix(levels, covariance, df).Unwrap());

    /// <summary>The covariance of the levels' estimates, in units of σ². Every level must be estimable.</summary>
    public Matrix<double> Covariance() => Core.DesignModule.covariance(Inner).Unwrap();

    /// <summary>A method's critical value, as from a printed table. The defaults are those of <see cref="Fit.Compare(CompareSettings)"/>.</summary>
    public CriticalValue Critical(
        Method? method = null,
        Family? family = null,
        double level = 0.95,
        Alternative alternative = Alternative.TwoSided,
        Computation? computation = null) =>
        Critical(new CriticalSettings { Method = method, Family = family, Level = level, Alternative = alternative, Computation = computation });

    /// <summary>A method's critical value, as from a printed table.</summary>
    public CriticalValue Critical(CriticalSettings settings)
    {
        Core.Options options = Bridge.Options(settings.Level, settings.Alternative, computation: settings.Computation);
        Core.CriticalOptions own = new(options.Level, options.Alternative, options.Precision, options.Cancellation, options.Progress);
        return new(Core.Critical.runWith(own, Method.OrAuto(settings.Method), Family.OrDefault(settings.Family), Inner).Unwrap(settings.Computation));
    }

    /// <summary>Compares the methods on the contrasts of interest. With no bases, a few usual ones are tried.</summary>
    public MethodPlan Plan(
        Family? family = null,
        IEnumerable<string>? bases = null,
        CalibrationKind calibration = CalibrationKind.Exact,
        double level = 0.95,
        Alternative alternative = Alternative.TwoSided,
        Computation? computation = null) =>
        Plan(new PlanSettings
        {
            Family = family,
            Bases = [.. bases ?? []],
            Calibration = calibration,
            Level = level,
            Alternative = alternative,
            Computation = computation,
        });

    /// <summary>Compares the usual methods, and any more that the settings name, on the contrasts of interest.</summary>
    public MethodPlan Plan(PlanSettings? settings)
    {
        settings ??= new();
        Core.Options options = Bridge.Options(settings.Level, settings.Alternative, computation: settings.Computation);
        Core.PlanOptions own = new(
            settings.Methods.Select(method => method.Inner).AsList(),
            settings.Bases.Select(Bridge.Basis).AsList(),
            settings.Calibration.ToCore(),
            options.Level,
            options.Alternative,
            options.Precision,
            options.Cancellation,
            options.Progress);
        return new(Core.Plan.runWith(own, Family.OrDefault(settings.Family), Inner).Unwrap(settings.Computation));
    }

    /// <summary>Writes a contrast as a positive combination of the comparisons of a basis such as <c>"1:1,1:2"</c>.</summary>
    public Decomposition Decompose(Contrast contrast, string basis, DecompositionKind kind = DecompositionKind.Optimal) =>
        Decompose(contrast, basis, new DecomposeSettings { Kind = kind });

    /// <summary>Writes a contrast as a positive combination of the comparisons of a basis such as <c>"1:1,1:2"</c>.</summary>
    public Decomposition Decompose(Contrast contrast, string basis, DecomposeSettings settings) =>
        new(Core.Decompose.runWith(new(settings.Computation?.Cancellation ?? default, (settings.Computation?.Progress).AsOption()), settings.Kind.ToCore(), Bridge.Basis(basis), Inner, contrast.Inner)
            .Unwrap(settings.Computation));

    /// <summary>Simulates a method's joint coverage of a family's rows. The defaults are those of <see cref="Fit.Compare(CompareSettings)"/>.</summary>
    public Simulation Simulate(
        Method? method = null,
        Family? family = null,
        SimulationSettings? settings = null,
        double? level = null,
        Alternative? alternative = null,
        bool welch = false,
        Computation? computation = null)
    {
        settings ??= new();
        return Simulate(settings with
        {
            Method = method ?? settings.Method,
            Family = family ?? settings.Family,
            Level = level ?? settings.Level,
            Alternative = alternative ?? settings.Alternative,
            Welch = welch || settings.Welch,
            Computation = computation ?? settings.Computation,
        });
    }

    /// <summary>Simulates a method's joint coverage of a family's rows.</summary>
    public Simulation Simulate(SimulationSettings settings) =>
        new(Core.Simulate.runWith(settings.ToCore(), Method.OrAuto(settings.Method, settings.Welch), Family.OrDefault(settings.Family), Inner).Unwrap(settings.Computation));

    /// <summary>One simulated fit for each run, made as it is read, and the same for the same seed.</summary>
    public IEnumerable<Fit> SimulateFits(SimulationSettings settings) =>
        Core.Simulate.fits(settings.ToCore(), Inner).Unwrap().Select(fit => new Fit(fit));

    /// <summary>A small table as an HTML fragment, which is how notebooks show it.</summary>
    public string ToHtml() => Core.Display.tryHtml(Inner)!.Value;

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();

    internal static IEnumerable<Tuple<string, int>> Named(IReadOnlyList<int> sizes, IEnumerable<string>? levels)
    {
        string[] names = [.. levels ?? Core.Levels.numbered(sizes.Count)];
        return names.Length == sizes.Count
            ? names.Zip(sizes, Tuple.Create)
            : throw new InferenceException(Core.InferenceError.NewWrongLength("The levels, one for each size", sizes.Count, names.Length));
    }
}
