namespace Inference.Core

/// Sizes past which a request is refused at once. Later releases may raise them.
[<RequireQualifiedAccess>]
module internal Limits =
    /// Levels of one factor.
    let levels: int = 100_000

    /// Rows of one family of comparisons.
    let comparisons: int = 1_000_000

    /// Weights, over all its rows, of a named family whose rows involve many levels.
    let internal familyWeights: float = 1e7

    /// Rows that the max-t engine lists.
    let maxTRows: int = 100_000

    /// Levels that one max-t family or one linear program involves.
    let maxTLevels: int = 1_000

    /// Rows of a step-down test.
    let stepDownRows: int = 2_000

    /// Columns of a linear model, counting one for every level or cell of a term that no interaction contains.
    let modelColumns: int = 5_000

    /// Distinct combinations of factor levels in a linear model.
    let modelCells: int = 1_000_000

    /// Rows that a model keeps in memory, for its residuals and for what must fit them again.
    let internal keptRows: int = 20_000

    /// Observations that frequencies may stand for, in a fit that keeps each of them.
    let internal repeatedRows: int64 = 20_000_000L

    /// Runs of a calibration by simulation, whose results are all kept.
    let internal calibrationRuns: int = 10_000_000

    /// Random effects of a mixed model: over its terms, the levels times the effects of a level.
    let internal randomEffects: int = 5_000_000

    /// Random effects that are crossed with each other, leaving out those of the largest grouping factor.
    let internal crossedEffects: int = 3_000

    /// Variances and covariances of a mixed model. An unstructured covariance of 24 visits has this many.
    let internal covarianceParameters: int = 300

    /// Rows whose errors are correlated with each other, such as the visits of one subject.
    let internal correlatedRows: int = 500

    /// Fixed columns of a mixed model, counting one for every level and every cell of an interaction.
    let internal mixedColumns: int = 2_000

    /// Numbers in any one working table of a mixed model, such as random effects by fixed coefficients.
    let internal mixedTable: int = 50_000_000

    /// Characters in a contrast, a ratio or a model.
    let expressionLength: int = 100_000

    /// Depth of parentheses in an expression.
    let nesting: int = 100
