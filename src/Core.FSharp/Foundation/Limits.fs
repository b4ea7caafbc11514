namespace Inference.Core

/// Sizes past which a request is refused at once. Later releases may raise them.
[<RequireQualifiedAccess>]
module Limits =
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

    /// Columns of a linear model, counting one for every level and every cell of an interaction.
    let modelColumns: int = 5_000

    /// Distinct combinations of factor levels in a linear model.
    let modelCells: int = 1_000_000

    /// Characters in a contrast, a ratio or a model.
    let expressionLength: int = 100_000

    /// Depth of parentheses in an expression.
    let nesting: int = 100
