namespace Inference.Core

open System
open System.Collections.Generic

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

    /// For a reader that has shown the orders every row of its table, fitted or not.
    let internal ofTable
        (watch: Options)
        (formula: Formula)
        (factors: string[])
        (orders: FactorOrders)
        (rows: seq<Observation>)
        : Result<Fit, InferenceError> =
        Work.run watch (fun options -> Fit(Chooser.fit options (Expansion(formula, factors, orders)) rows))

    /// The same as `ofRows`. Of the options, only the progress and cancellation are read.
    let internal ofRowsWatched
        (watch: Options)
        (formula: Formula)
        (factors: seq<string>)
        (rows: seq<Observation>)
        : Result<Fit, InferenceError> =
        let inOrder = formula.Variables |> List.filter (fun name -> Seq.contains name factors)
        let names = Array.ofList (inOrder @ List.except inOrder (List.ofSeq factors))
        let orders = FactorOrders(formula, names)
        let noted (row: Observation) =
            if row.Levels.Length = names.Length then
                orders.Add row.Levels
            row
        ofTable watch formula names orders (if orders.WatchesSubjects then Seq.map noted rows else rows)

    /// Fits a formula in one pass over the rows. Its variables that are not named as factors are covariates.
    /// If there is one fixed factor, its marginal means are the ones compared. Random terms or repeated measures make
    /// it a mixed model, fitted by REML.
    let ofRows (formula: Formula) (factors: seq<string>) (rows: seq<Observation>) : Result<Fit, InferenceError> =
        ofRowsWatched Options.defaults formula factors rows

    /// The same for rows in memory that come with other factors, which may show units that the formula leaves out.
    let internal ofRowsBeside
        (formula: Formula)
        (factors: string[])
        (others: string[])
        (rows: seq<Observation * string[]>)
        : Result<Fit, InferenceError> =
        let columns =
            [| for name in Array.truncate Survey.MostColumns others ->
                   { Name = name; IsText = true; Part = SurveyedAs.LeftOut } |]
        let survey, keyOf =
            Survey(formula, factors, columns, 1, HashSet()), fun (text: string) -> Hashing.ofText (text.AsSpan())
        let surveyed (row: Observation, levels: string[]) =
            if columns.Length > 0 then
                row.Levels.CopyTo(survey.Levels, 0)
                row.Covariates.CopyTo(survey.CovariateValues, 0)
                survey.SetResponse(0, row.Origin + row.Offset)
                for i in 0 .. columns.Length - 1 do
                    survey.Keys[i] <- keyOf levels[i]
                survey.Add(row.Levels |> Array.fold (fun key level -> Hashing.mix (key + keyOf level)) 0UL)
            row
        let compared = formula.FixedColumns |> List.filter (fun name -> Array.contains name factors)
        ofRows formula factors (Seq.map surveyed rows)
        |> Result.map (fun fit -> Fit.fromTable [] (LeftOutAdvice.besideFormula survey compared) fit)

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
                InferenceError.Data(
                    "The response " + Wording.quote name + " must be numeric, or have an event or an order."
                )
            )

    /// Fits a formula to named columns of equal length. `Formula.withSubject` and its like say what the terms do not.
    let ofFormula (parsed: Formula) (columns: seq<string * Variable>) : Result<Fit, InferenceError> =
        attempt (fun () ->
            let model, given = ResponseModel parsed.Parts.Settings, List.ofSeq columns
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
                | _ when Some name = model.Settings.Status && model.Settings.Event.IsSome ->
                    name, Variable.Numeric(responseOf (StatusLevels.model model.Settings.Event.Value) (name, column))
                | Variable.Numeric values when List.contains name (parsed.Groupings @ model.Settings.Strata) ->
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
            let others =
                [| for name, column in given do
                       match column with
                       | Variable.Factor levels when not (List.contains name (parsed.Response :: parsed.Variables)) ->
                           name, Seq.toArray levels
                       | _ -> () |]
                |> Array.filter (fun (_, levels) -> levels.Length = response.Length)
            let row (i: int) (value: float) =
                { Levels = [| for _, levels in factors -> levels[i] |]
                  Covariates = [| for values in covariates -> values[i] |]
                  Origin = 0.0
                  Offset = value },
                [| for _, levels in others -> levels[i] |]
            ofRowsBeside parsed (Array.map fst factors) (Array.map fst others) (Seq.mapi row response) |> orFail)

    /// Fits a model to named columns of equal length, with the response analysed as a proportion, a count, ranks or
    /// after a transformation.
    let ofColumnsAs
        (model: ResponseModel)
        (formula: string)
        (columns: seq<string * Variable>)
        : Result<Fit, InferenceError> =
        Formula.parse formula
        |> Result.bind (Formula.withResponse model)
        |> Result.bind (fun parsed -> ofFormula parsed columns)

    /// Fits a model such as "y ~ block + dose + age" to named columns of equal length.
    let ofColumns (formula: string) (columns: seq<string * Variable>) : Result<Fit, InferenceError> =
        ofColumnsAs ResponseModel.unnamed formula columns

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
            let model = LeastSquaresModel.create Options.defaults "response ~ design matrix" data terms None
            comparingCoefficients [] (Fit(FitState.create "response" model Target.OwnLevels)))

    /// The same from a MathNet matrix.
    let ofDesignMatrix
        (names: seq<string>)
        (matrix: MathNet.Numerics.LinearAlgebra.Matrix<float>)
        (response: seq<float>)
        : Result<Fit, InferenceError> =
        ofMatrix names (matrix.ToRowArrays()) response
