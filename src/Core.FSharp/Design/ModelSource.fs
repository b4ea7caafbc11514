namespace Inference.Core

open Inference.Numerics.DoubleDoubleMath

/// What a model was fitted to.
[<NoComparison; NoEquality>]
type internal ModelSource =
    {
        Data: Tabulated
        Terms: Term list
        Grid: ReferenceGrid
        /// None for a response with normal errors.
        Settings: ResponseSettings option
        /// The columns that group the rows, each with every row's level.
        Groupings: (string * Lazy<string[]>) list
    }

    /// The values of a covariate in the rows that were kept.
    member this.Covariate(name: string) : float[] =
        let place = Array.findIndex ((=) [ Array.findIndex ((=) name) this.Data.Covariates ]) this.Data.Products
        [| for _, values in defaultArg this.Data.Kept [||] -> values[place].Value |]

    /// The levels of a factor in the rows that were kept.
    member this.Factor(name: string) : string[] =
        let place = Array.findIndex ((=) name) this.Data.Factors
        [| for levels, _ in defaultArg this.Data.Kept [||] -> this.Data.Levels[place][levels[place]] |]

    /// The response of the rows that were kept, after any transformation.
    member this.Response: float[] =
        [| for _, values in defaultArg this.Data.Kept [||] -> (this.Data.Origin +. values[this.Data.Response]).Value |]


module internal ModelSource =
    let ofTerms (data: Tabulated) (terms: Term list) : ModelSource =
        { Data = data; Terms = terms; Grid = ReferenceGrid(data, terms); Settings = None; Groupings = [] }
