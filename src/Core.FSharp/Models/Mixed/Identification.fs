namespace Inference.Core.Mixed

open Inference.Numerics
open Inference.Core

/// A model ready to be fitted. It has no `Errors` where they are independent with one variance.
[<NoComparison; NoEquality>]
type internal MixedProblem =
    { Specification: Specification
      Rows: MixedRows
      Fixed: FixedPart
      Random: RandomDesign
      Errors: Errors option }

/// Refuses parameters that the data cannot tell apart, and words the failure of a search.
module internal Identification =
    /// A parameter keeps less than this share of its information only through rounding.
    [<Literal>]
    let private Negligible = 1e-9

    /// A share of information that is well clear of that rounding.
    [<Literal>]
    let private Noticeable = 1e-6

    /// Past this magnification, a search that failed was heading for a singular V.
    [<Literal>]
    let private NearlySingular = 1e6

    /// The random block that a parameter belongs to, unless it belongs to the errors.
    let private blockOf (problem: MixedProblem) (parameter: int) : RandomBlock option =
        let ends =
            RandomDesign.domains problem.Random |> Array.scan (fun start domain -> start + domain.Count) 0 |> Array.tail
        ends |> Array.tryFindIndex (fun stop -> parameter < stop) |> Option.map (Array.get problem.Random.Blocks)

    let private without (block: RandomBlock) : string =
        if block.Term.Slopes.IsEmpty || not block.Term.Intercept then
            "Fit the model without " + block.Term.Name + "."
        else
            "Leave the term out, or use (1|" + block.Term.Group + ")."

    let private ofErrors (problem: MixedProblem) (parameter: int) : string =
        match problem.Specification.Repeated, problem.Errors with
        | Some repeated, _ when repeated.Covariance.IsUnstructured ->
            "There are too few subjects for an unstructured covariance, once the fixed terms are fitted. "
            + Errors.simplerCovariance
        | Some repeated, _ ->
            "The covariance of the visits is confounded with the fixed terms. Take "
            + Wording.quote repeated.Group
            + " out of them, or fit the model without repeated measures."
        | None, Some errors when errors.Strata.Length > 1 ->
            "The level "
            + Wording.quote errors.Strata[parameter - problem.Random.Pairs.Length]
            + " has too few rows for a variance of its own. Use one error variance."
        | None, _ -> "The fixed terms leave nothing from which to estimate the error variance. Leave out a term."

    let private withFixed (problem: MixedProblem) (parameter: int) : string =
        match blockOf problem parameter with
        | None -> ofErrors problem parameter
        | Some block ->
            "The random term "
            + block.Term.Name
            + " is confounded with the fixed terms, which already fit its levels. Take "
            + Wording.quote block.Term.Group
            + " out of the fixed terms if its levels are a sample. Otherwise: "
            + without block

    /// `partners` are the earlier parameters that the given one repeats, perhaps only once the fixed terms are fitted.
    let private withOthers (problem: MixedProblem) (parameter: int) (partners: int list) (throughFixed: bool) : string =
        let blocks = partners |> List.choose (blockOf problem) |> List.rev
        let named (block: RandomBlock) = "The random term " + block.Term.Name
        match blockOf problem parameter, blocks with
        | None, [] -> ofErrors problem parameter
        | None, block :: _ ->
            named block + " is confounded with the errors: the data cannot tell them apart. " + without block
        | Some block, _ ->
            match blocks |> List.tryFind (fun other -> not (obj.ReferenceEquals(other.Term, block.Term))) with
            | Some other ->
                named block + " is confounded with the random term " + other.Term.Name + ". " + without block
            | None when throughFixed -> withFixed problem parameter
            | None ->
                named block + " has a slope that varies too little within its levels to be estimated. " + without block

    /// The expected information is singular exactly when some parameter cannot be estimated, wherever it is taken.
    let require (problem: MixedProblem) (derivatives: Derivatives) : unit =
        let information, p = derivatives.Expected, problem.Fixed.Rank
        let forms = derivatives.Sensitivity.Forms
        // The information that the fixed terms take from a direction.
        let absorbed (form: Matrix) = Matrix.innerOfFirst p form form
        for i in 0 .. information.Length - 1 do
            if information[i][i] < Negligible * absorbed forms[i] then
                refuse (InferenceError.Data(withFixed problem i))
        match Symmetric.firstDependent Negligible information with
        | None -> ()
        | Some i ->
            let root = (Symmetric.inverseRoot (Matrix.block information 0 i 0 i)).Value
            let weights = Matrix.apply (Symmetric.inverseFrom root) (Vectors.slice information[i] 0 i)
            let matters (j: int) = weights[j] * weights[j] * information[j][j] > Noticeable * information[i][i]
            let throughFixed =
                absorbed (Matrix.combine (Array.append weights [| -1.0 |]) forms) > Noticeable * absorbed forms[i]
            refuse (InferenceError.Data(withOthers problem i (List.filter matters [ 0 .. i - 1 ]) throughFixed))

    let failure (problem: MixedProblem) (last: Point) : InferenceError =
        match problem.Specification.Repeated with
        | _ when last.Factorised.Magnification < NearlySingular ->
            InferenceError.NotConverged "the REML estimates of the variances"
        | Some repeated when repeated.Covariance.IsUnstructured ->
            InferenceError.Data(
                "There are too few subjects for an unstructured covariance, or some visits determine another exactly. "
                + Errors.simplerCovariance
            )
        | Some repeated ->
            InferenceError.Data(
                "The covariance of the visits tends to a singular one: the subjects are too few, or their visits too alike."
                + " Use the random term (1|"
                + repeated.Group
                + ") in place of repeated measures."
            )
        | _ when not problem.Specification.SeparateBy.IsEmpty ->
            InferenceError.Data
                "The model fits the rows of one level exactly, which leaves it no variance. Use one error variance."
        | _ ->
            InferenceError.Data(
                "The model fits the rows almost exactly, which leaves no error variance."
                + " Leave out the finest random term, or analyse one value for each unit."
            )
