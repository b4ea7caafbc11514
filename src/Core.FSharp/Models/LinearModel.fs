namespace Inference.Core

open Inference.Numerics
open Inference.Numerics.WideMath

/// A column of data for a linear model.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type Variable =
    /// Levels of a factor.
    | Factor of levels: seq<string>
    /// Values of a covariate or of the response.
    | Numeric of values: seq<float>

/// The sums of squares and coefficients of one set of terms.
[<Sealed>]
type internal TermFits(data: Tabulated, terms: Term list) =
    let fullFit =
        Memo.bounded 4096 (fun (some: Term list) ->
            let fit = LeastSquares(data, List.map (Columns.full data) some) in fit.Rank, fit.Residual)
    let blocks = List.map (Columns.full data) terms
    let whole = LeastSquares(data, blocks)
    let fitOf (some: Term list) = if some = terms then whole.Rank, whole.Residual else fullFit some
    let tested = terms |> List.filter ((<>) Columns.intercept)
    let contains (inner: Term) (outer: Term) =
        inner <> outer && Set.isSubset (set inner.Variables) (set outer.Variables)
    let dust = data.Noise + 1e-27 * data.Total(data.Response, data.Response).Value
    let cleaned (squares: Wide) = if squares.Value > dust then squares.Value else 0.0

    let gain (term: Term) (smallRank: int, small: Wide) (largeRank: int, large: Wide) : Source =
        { Name = term.Name
          Df = float (largeRank - smallRank)
          SumOfSquares = if largeRank > smallRank then cleaned (small -. large) else 0.0 }

    let added (term: Term) (keep: Term -> bool) =
        gain
            term
            (fitOf (terms |> List.filter (fun t -> t <> term && keep t)))
            (fitOf (terms |> List.filter (fun t -> t = term || keep t)))

    /// Only factors in interactions need sum-to-zero coding; the others keep sparse columns.
    let dropped (term: Term) =
        let interacts (factor: int) =
            terms |> List.exists (fun t -> t.Variables.Length > 1 && List.contains factor t.Factors)
        let coded =
            Columns.coded data (fun factor -> if interacts factor then Coding.Effect None else Coding.Dummy None) terms
        let reduced = LeastSquares(data, coded |> List.filter (fun block -> block.Term <> term))
        gain term (reduced.Rank, reduced.Residual) (whole.Rank, whole.Residual)

    member _.Blocks: Block list = blocks
    member _.Whole: LeastSquares = whole
    member _.Residual: Source =
        { Name = "Residuals"
          Df = float data.Count - float whole.Rank
          SumOfSquares = cleaned whole.Residual }

    member _.Total: Source =
        let rank, squares = fitOf (terms |> List.filter ((=) Columns.intercept))
        { Name = "Total"; Df = float data.Count - float rank; SumOfSquares = cleaned squares }

    member _.Table(kind: SumsOfSquares) : Source[] =
        let line (term: Term) =
            match kind with
            | SumsOfSquares.TypeI ->
                added term (fun other -> List.findIndex ((=) other) terms < List.findIndex ((=) term) terms)
            | SumsOfSquares.TypeIII when List.exists (contains term) terms -> dropped term
            | _ -> added term (contains term >> not)
        tested |> List.map line |> Array.ofList

    /// Each coefficient's name and estimand, with the fit that they belong to.
    member _.Coefficients(coding: Coding) : LeastSquares * (string * Lazy<Estimand>)[] =
        match coding with
        | Coding.Dummy(Some level)
        | Coding.Effect(Some level) when not (data.Levels |> Array.exists (Array.contains level)) ->
            refuse (InferenceError.UnknownName("level", level, data.Levels |> Array.concat |> List.ofArray))
        | _ ->
            let coded = Columns.coded data (fun _ -> coding) terms
            let fit, constant = LeastSquares(data, coded), coded |> List.tryFind Columns.spansConstant
            let estimand (block: Block) (column: int) =
                let found = fit.Estimand [ block, column, wide 1.0 ]
                if constant |> Option.exists (fun c -> c.Term = block.Term) then
                    { found with Value = found.Value +. data.Origin }
                else
                    found
            fit,
            [| for block in coded do
                   let names = Columns.names data block
                   for column in block.Parameters -> names[column], lazy estimand block column |]

/// Linear models of factors, covariates and their interactions.
[<RequireQualifiedAccess>]
module LinearModel =
    let private plainLayout (names: string[]) : Layout = { Levels = names; Sizes = None; Crossing = None }

    let private model (description: string) (data: Tabulated) (terms: Term list) (fits: TermFits) : Model =
        let slope (name: string, estimand: Lazy<Estimand>) =
            let found = estimand.Value
            { Name = name
              Value =
                if Array.forall ((=) 0.0) found.Defects then
                    Some(found.Value.Value, Linear.norm found.Whitened.Weight)
                else
                    None }
        let residual (levels: int[], row: Wide[]) =
            let fitted = fits.Whole.Fitted(levels, row)
            (fitted +. data.Origin).Value, (row[data.Response] -. fitted).Value
        { Description = description
          Observations = data.Count
          Residual = fits.Residual
          Total = fits.Total
          HasIntercept = List.contains Columns.intercept terms
          Terms = fits.Table
          Coefficients = fits.Coefficients >> snd >> Array.map slope
          Residuals = lazy (data.Kept |> Option.map (Array.map residual)) }

    let private access (data: Tabulated) (fits: TermFits) : Terms =
        let estimates (fit: LeastSquares) (named: (string * Estimand)[]) =
            requireDistinct "level or coefficient" (Array.map fst named)
            fit.Estimates(plainLayout (Array.map fst named), Array.map snd named)
        let slopes () = MarginalMeans.slopes data fits.Blocks fits.Whole
        let meansAndSlopes (group: string list) =
            let factors, layout = MarginalMeans.layout data group None
            let means = Array.zip layout.Levels (MarginalMeans.estimands data fits.Blocks fits.Whole factors)
            estimates fits.Whole (Array.append means (slopes ()))
        let coefficients (wanted: string list) =
            let fit, all = fits.Coefficients(Coding.Dummy None)
            let find (name: string) =
                match all |> Array.tryFind (fst >> (=) name) with
                | Some(_, estimand) -> name, estimand.Value
                | None -> refuse (InferenceError.UnknownName("coefficient", name, List.ofArray (Array.map fst all)))
            estimates fit (wanted |> List.map find |> Array.ofList)
        let mixed =
            fits.Blocks |> List.map _.Term |> List.filter (fun term -> term.Product <> 0 && term.Variables.Length > 1)
        { Means = MarginalMeans.compare data fits.Blocks fits.Whole
          MeansAndSlopes = meansAndSlopes
          Coefficients =
            (fun wanted -> if wanted.IsEmpty then estimates fits.Whole (slopes ()) else coefficients wanted)
          SlopeNotes =
            [ if not mixed.IsEmpty then
                  "Slopes vary, through "
                  + Wording.listing (mixed |> List.map _.Name)
                  + ". A covariate's slope is its average over the factors' levels, where other covariates are 0; a coefficient named in --terms is that of the first levels." ]
          Chosen = [] }

    let private validate (data: Tabulated) (terms: Term list) : unit =
        if data.Count = 0L then
            refuse (InferenceError.InvalidData "There are no complete rows to fit.")
        for factor, levels in Array.zip data.Factors data.Levels do
            if levels.Length < 2 then
                refuse (
                    InferenceError.InvalidData(
                        "The factor "
                        + Wording.quote factor
                        + " has only one level, "
                        + Wording.quote levels[0]
                        + ". A factor needs at least two."
                    )
                )
        let width (term: Term) =
            term.Factors |> List.fold (fun count factor -> count * float data.Levels[factor].Length) 1.0
        if List.sumBy width terms > float Limits.modelColumns then
            refuse (
                InferenceError.LimitExceeded(
                    "columns in a model",
                    float Limits.modelColumns,
                    "Leave out an interaction, or a factor that is an id."
                )
            )

    let private create (response: string) (description: string) (data: Tabulated) (terms: Term list) : FitState =
        validate data terms
        let fits = TermFits(data, terms)
        let choose =
            if data.Factors.Length = 0 then
                "The model has no factor whose levels could be compared."
            else
                "Name the factor to compare (--group): " + Wording.listing data.Factors + "."
        { Response = response
          Compared = Error(InferenceError.AmbiguousData choose)
          Model = Some(model description data terms fits)
          Terms = Some(access data fits)
          Sigma = None
          Dropped = 0L
          Notes = []
          Warnings = [] }

    let private termsOf (fit: Fit) : Terms =
        fit.State.Terms
        |> Option.defaultWith (fun () ->
            refuse (
                InferenceError.InvalidRequest "This needs a linear model, not a one-way layout or given estimates."
            ))

    let private comparing (group: string list) (by: string option) (fit: Fit) : Fit =
        let terms = termsOf fit
        Fit
            { fit.State with
                Compared = Ok(terms.Means group by)
                Terms = Some { terms with Chosen = group @ Option.toList by } }

    /// Compares the marginal means of one factor, or the cells of several.
    let means (factors: seq<string>) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> comparing (List.ofSeq factors) None fit)

    /// Compares the marginal means of the factors within each level of another, as one family.
    let meansWithin (factors: seq<string>) (by: string) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> comparing (List.ofSeq factors) (Some by) fit)

    let private comparingCoefficients (names: string list) (fit: Fit) : Fit =
        let estimates = (termsOf fit).Coefficients names
        Design.requireLevels estimates.Design.Names
        let compared = { Factor = "coefficient"; Estimates = estimates; Groups = None; Values = None; Notes = [] }
        Fit { fit.State with Compared = Ok compared; Terms = Some { termsOf fit with Chosen = [] } }

    /// Compares coefficients, named as in the table under dummy coding. With no names, the slopes of the covariates.
    let coefficients (names: seq<string>) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> comparingCoefficients (List.ofSeq names) fit)

    /// Fits a formula in one pass over the rows. Its variables that are not named as factors are covariates.
    /// If there is one factor, its marginal means are the ones compared.
    let ofRows (formula: Formula) (factors: seq<string>) (rows: seq<Observation>) : Result<Fit, InferenceError> =
        attempt (fun () ->
            for name in factors do
                if not (List.contains name formula.Variables) then
                    refuse (InferenceError.UnknownName("variable of the model", name, formula.Variables))
            let categorical, numeric =
                formula.Variables |> Array.ofList |> Array.partition (fun name -> Seq.contains name factors)
            let among (names: string[]) (variables: string list) =
                variables |> List.choose (fun name -> Array.tryFindIndex ((=) name) names)
            let products =
                [] :: List.init numeric.Length List.singleton @ List.map (among numeric) formula.Terms
                |> List.distinct
                |> Array.ofList
            let term (variables: string list) =
                { Name = String.concat ":" variables
                  Variables = variables
                  Factors = among categorical variables
                  Product = Array.findIndex ((=) (among numeric variables)) products }
            let data = Tabulate.rows true categorical numeric products rows
            let fit =
                Fit(
                    create
                        formula.Response
                        (formula.ToString())
                        data
                        (Columns.intercept :: List.map term formula.Terms)
                )
            if categorical.Length = 1 then comparing [ categorical[0] ] None fit else fit)

    /// Fits a model such as "y ~ block + dose + age" to named columns of equal length.
    let ofColumns (formula: string) (columns: seq<string * Variable>) : Result<Fit, InferenceError> =
        attempt (fun () ->
            let parsed, given = Formula.parse formula |> orFail, List.ofSeq columns
            requireDistinct "column" (List.map fst given)
            let find (name: string) =
                given
                |> List.tryFind (fst >> (=) name)
                |> Option.defaultWith (fun () ->
                    refuse (InferenceError.UnknownName("column", name, List.map fst given)))
            let response =
                match find parsed.Response with
                | _, Variable.Numeric values -> Seq.toArray values
                | name, _ ->
                    refuse (InferenceError.InvalidData("The response " + Wording.quote name + " must be numeric."))
            let whole (name: string) (values: seq<'T>) =
                let all = Seq.toArray values
                requireLength ("The column " + Wording.quote name) response.Length all.Length
                all
            let used = parsed.Variables |> List.map find |> Array.ofList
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
            comparingCoefficients [] (Fit(create "response" "response ~ design matrix" data terms)))
