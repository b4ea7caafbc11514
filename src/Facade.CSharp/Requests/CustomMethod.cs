using Microsoft.FSharp.Core;

namespace Inference;

/// <summary>What the functions of a custom method are told of the question. It holds no estimates.</summary>
public sealed class MethodContext
{
    private readonly Core.ProcedureContext inner;

    private MethodContext(Core.ProcedureContext inner) => this.inner = inner;

    /// <summary>The number of levels, k.</summary>
    public int LevelCount => inner.LevelCount;

    /// <summary>The number of the family's rows that can be tested.</summary>
    public int RowCount => inner.RowCount;

    /// <summary>The dimension of the declared space: k - 1 for the contrasts of k independent groups.</summary>
    public int Rank => inner.Rank;

    /// <summary>The error df, which may be infinite. Where each row has its own, the functions are called with each.</summary>
    public double Df => inner.Df;

    /// <summary>The side tested.</summary>
    public Alternative Alternative => (Alternative)inner.Alternative.Tag;

    /// <summary>The levels and the covariance of their estimates, in units of σ² where there is one error variance.</summary>
    public Design Design => new(inner.Design);

    /// <summary>The family's rows that can be tested.</summary>
    public IReadOnlyList<Contrast> Contrasts => inner.Contrasts.Map(contrast => new Contrast(contrast));

    internal static FSharpFunc<Core.ProcedureContext, FSharpFunc<T, double>> Curry<T>(Func<MethodContext, T, double> function) =>
        FuncConvert.FromFunc((Core.ProcedureContext context, T value) => function(new(context), value));
}

/// <summary>What the author of a custom method declares of it.</summary>
public sealed record CustomMethodSettings
{
    /// <summary>The library does not check it; <see cref="Design.Simulate(SimulationSettings)"/> can.</summary>
    public Guarantee Guarantee { get; init; } = Guarantee.Approximate;

    /// <summary>Whether the level holds for the whole declared space, which allows follow-ups. By default it covers the rows.</summary>
    public bool ProtectsEveryContrast { get; init; }

    /// <summary>Whether the functions read the context's alternative, and so serve one-sided requests too.</summary>
    public bool AllowsOneSided { get; init; }

    /// <summary>What the critical value multiplies, in units of σ. By default it is the contrast's standard deviation.</summary>
    public Func<MethodContext, Contrast, double>? Scale { get; init; }

    internal Core.CustomOptions ToCore() => new()
    {
        Guarantee = Guarantee,
        ProtectsEveryContrast = ProtectsEveryContrast,
        AllowsOneSided = AllowsOneSided,
        Scale = Scale is null ? null : MethodContext.Curry<Core.Contrast>((context, contrast) => Scale(context, new(contrast))).AsOption(),
    };
}
