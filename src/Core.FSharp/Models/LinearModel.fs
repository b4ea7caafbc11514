namespace Inference.Core

/// A column of data for a linear model.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type Variable =
    /// Levels of a factor.
    | Factor of levels: seq<string>
    /// Values of a covariate or of the response.
    | Numeric of values: seq<float>

/// Linear models of factors, covariates and their interactions, with or without random effects.
[<RequireQualifiedAccess>]
module LinearModel =
    let internal create
        (options: Options)
        (response: string)
        (formula: string)
        (data: Tabulated)
        (terms: Term list)
        : FitState =
        ModelTerms.validate data (Columns.finest terms)
        let model = LeastSquaresModel(formula, data, terms, TermFits(data, terms, Work.report options), None)
        FitState.create response model (ModelTerms.firstTarget data.Factors)

    let private comparing (group: string list) (by: string option) (fit: Fit) : Fit =
        Fit(FitState.withTarget (Target.Means(group, by)) fit.State)

    /// Compares the marginal means of one factor, or the cells of several.
    let means (factors: seq<string>) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> comparing (List.ofSeq factors) None fit)

    /// Compares the marginal means of the factors within each level of another, as one family.
    let meansWithin (factors: seq<string>) (by: string) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> comparing (List.ofSeq factors) (Some by) fit)

    let private comparingCoefficients (names: string list) (fit: Fit) : Fit =
        let state = FitState.withTarget (Target.Coefficients names) fit.State
        Design.requireLevels (orFail state.Compared).Layout.Levels
        Fit state

    /// Compares coefficients, named as in the table under dummy coding. With no names, the slopes of the covariates.
    let coefficients (names: seq<string>) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> comparingCoefficients (List.ofSeq names) fit)

    /// The same as `ofRows`. Of the options, only the progress and cancellation are read.
    let ofRowsWatched
        (watch: Options)
        (formula: Formula)
        (factors: seq<string>)
        (rows: seq<Observation>)
        : Result<Fit, InferenceError> =
        Work.run watch (fun options ->
            let expansion, settings = Expansion(formula, Seq.toArray factors), formula.Parts.Settings
            let plan, plainRows = ModelTerms.plan expansion.Plain factors, expansion.Rows rows
            let ofModel (model: IModel) (fixedFactors: string[]) =
                FitState.create formula.Response model (ModelTerms.firstTarget fixedFactors)
            let state =
                if settings.IsGeneralised then
                    ofModel (Generalised.CountModel.Create(options, expansion, plan, plainRows)) plan.Factors
                elif settings.Law.IsRanks then
                    ofModel (Ranks.RankModel.Create(formula, plan, plainRows)) plan.Factors
                elif not formula.Groupings.IsEmpty then
                    let model = Mixed.RemlModel.Create(options, expansion, plan, plainRows)
                    ofModel model model.FixedFactors
                else
                    let data = expansion.Hold(Tabulate.rows true plan.Factors plan.Covariates plan.Products plainRows)
                    create options formula.Response (formula.ToString()) data plan.Terms
            Fit(if expansion.Transform.IsSome then FitState.withTransform expansion.Transform state else state))

    /// Fits a formula in one pass over the rows. Its variables that are not named as factors are covariates.
    /// If there is one fixed factor, its marginal means are the ones compared. Random terms or repeated measures make
    /// it a mixed model, fitted by REML.
    let ofRows (formula: Formula) (factors: seq<string>) (rows: seq<Observation>) : Result<Fit, InferenceError> =
        ofRowsWatched Options.defaults formula factors rows

    let private responseOf (model: ResponseModel) (name: string, column: Variable) : float[] =
        let known = ResponseLevels model
        let read (i: int) (level: string) = orFail (known.ReadRow(int64 i + 1L, name, level))
        match column with
        | Variable.Numeric values when known.AreText ->
            values |> Seq.map _.ToString(Wording.invariant) |> Seq.mapi read |> Seq.toArray
        | Variable.Numeric values -> Seq.toArray values
        | Variable.Factor levels when known.AreText -> levels |> Seq.mapi read |> Seq.toArray
        | Variable.Factor _ ->
            refuse (
                InferenceError.InvalidData(
                    "The response " + Wording.quote name + " must be numeric, or have an event or an order."
                )
            )

    /// Fits a model to named columns of equal length, with the response analysed as a proportion, a count, ranks or
    /// after a transformation.
    let ofColumnsAs
        (model: ResponseModel)
        (formula: string)
        (columns: seq<string * Variable>)
        : Result<Fit, InferenceError> =
        attempt (fun () ->
            let parsed, given =
                Formula.parse formula |> Result.bind (Formula.withResponse model) |> orFail, List.ofSeq columns
            requireDistinct "column" (List.map fst given)
            let find (name: string) =
                given
                |> List.tryFind (fst >> (=) name)
                |> Option.defaultWith (fun () ->
                    refuse (InferenceError.UnknownName("column", name, List.map fst given)))
            let response = responseOf model (find parsed.Response)
            let whole (name: string) (values: seq<'T>) =
                let all = Seq.toArray values
                requireLength ("The column " + Wording.quote name) response.Length all.Length
                all
            let asGrouping (name: string, column: Variable) =
                match column with
                | Variable.Numeric values when List.contains name parsed.Groupings ->
                    let label (value: float) =
                        requireFinite ("A value of " + Wording.quote name) value
                        value.ToString Wording.invariant
                    name, Variable.Factor(Seq.map label values)
                | _ -> name, column
            let used = parsed.Variables |> List.map (find >> asGrouping) |> Array.ofList
            let factors =
                used
                |> Array.choose (function
                    | name, Variable.Factor levels -> Some(name, whole name levels)
                    | _ -> None)
            let covariates =
                used
                |> Array.choose (function
                    | name, Variable.Numeric values -> Some(whole name values)
                    | _ -> None)
            let row (i: int) (value: float) =
                { Levels = [| for _, levels in factors -> levels[i] |]
                  Covariates = [| for values in covariates -> values[i] |]
                  Origin = 0.0
                  Offset = value }
            ofRows parsed (Array.map fst factors) (Seq.mapi row response) |> orFail)

    /// Fits a model such as "y ~ block + dose + age" to named columns of equal length.
    let ofColumns (formula: string) (columns: seq<string * Variable>) : Result<Fit, InferenceError> =
        ofColumnsAs ResponseModel.normal formula columns

    /// A binomial model of each arm's name, events and trials, as from an A/B test.
    let ofProportions (arms: seq<string * int64 * int64>) : Result<Fit, InferenceError> =
        let names, events, trials = List.unzip3 (List.ofSeq arms)
        ofColumnsAs
            (ResponseModel.outOf "trials" ResponseModel.binomial)
            "events ~ arm"
            [ "arm", Variable.Factor names
              "events", Variable.Numeric(List.map float events)
              "trials", Variable.Numeric(List.map float trials) ]

    /// Fits a design matrix as it is: no intercept is added. Its coefficients are the estimates compared.
    let ofMatrix (names: seq<string>) (matrix: seq<float[]>) (response: seq<float>) : Result<Fit, InferenceError> =
        attempt (fun () ->
            let columns = Seq.toArray names
            Design.requireLevels columns
            requireLength
                "The response, one value for each row of the matrix"
                (Seq.length matrix)
                (Seq.length response)
            let rows =
                Seq.map2
                    (fun row value -> { Levels = [||]; Covariates = row; Origin = 0.0; Offset = value })
                    matrix
                    response
            let data =
                Tabulate.rows
                    false
                    [||]
                    columns
                    [| []
                       for i in 0 .. columns.Length - 1 do
                           [ i ] |]
                    rows
            let terms =
                List.init columns.Length (fun i ->
                    { Name = columns[i]; Variables = [ columns[i] ]; Factors = []; Product = i + 1 })
            comparingCoefficients [] (Fit(create Options.defaults "response" "response ~ design matrix" data terms)))

    /// The same from a MathNet matrix.
    let ofDesignMatrix
        (names: seq<string>)
        (matrix: MathNet.Numerics.LinearAlgebra.Matrix<float>)
        (response: seq<float>)
        : Result<Fit, InferenceError> =
        ofMatrix names (matrix.ToRowArrays()) response
