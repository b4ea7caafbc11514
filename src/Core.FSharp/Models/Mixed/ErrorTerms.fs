namespace Inference.Core.Mixed

open Inference.Core
open Inference.Numerics


/// How the rows lie in the combinations of some factors.
[<Sealed>]
type internal Strata(rows: MixedRows) =
    let sizesOf =
        Memo.bounded 1_000 (fun (names: string list) ->
            let coded = MixedRows.combinations rows names
            let sizes = Array.zeroCreate<float> coded.Count
            for row in 0 .. rows.Count - 1 do
                let size = if rows.AreSummaries then round (rows.RootWeights.Value[row] ** 2.0) else 1.0
                sizes[coded.Codes[row]] <- sizes[coded.Codes[row]] + size
            sizes)

    /// The observations in each combination that occurs.
    member _.Sizes(names: string list) : float[] = sizesOf (List.sort (List.distinct names))

    member this.Count(names: string list) : int = (this.Sizes names).Length

    /// Whether a typical combination has several observations.
    member this.HasRepeats(names: string list) : bool =
        let sizes = this.Sizes names
        2 * (sizes |> Array.filter (fun size -> size > 1.0)).Length >= sizes.Length || Array.average sizes >= 2.0

    member this.HasOneRowEach(names: string list) : bool = int64 (this.Count names) = rows.Data.Count

    /// Whether two sets of columns divide the rows in the same way.
    member this.AreAlike(first: string list, second: string list) : bool =
        set first = set second
        || (this.Count first = this.Count second && this.Count(first @ second) = this.Count first)

    /// Whether a factor or a covariate has several values within some combination.
    member this.Varies(name: string, within: string list) : bool =
        let coded = MixedRows.combinations rows within
        let valueOf: int -> float =
            match MixedRows.covariate rows name with
            | Some values -> fun row -> values[row]
            | None -> let codes = (MixedRows.factor rows name).Codes in fun row -> float codes[row]
        let firsts = Array.create coded.Count nan
        let mutable row = 0
        while row < rows.Count && not (abs (valueOf row - firsts[coded.Codes[row]]) > 0.0) do
            firsts[coded.Codes[row]] <- valueOf row
            row <- row + 1
        row < rows.Count

/// A treatment is judged against the units that it was given to. This is the classical analysis by error strata.
module internal ErrorTerms =
    let private isFactor (rows: MixedRows) (name: string) : bool = (MixedRows.covariate rows name).IsNone

    /// The covariates whose slopes are in question: those that are asked about or differ between levels, or all if there
    /// are no levels to compare. Any other is only adjusted for.
    let private inQuestion (rows: MixedRows) (formula: Formula) (asked: string list) : string list =
        let data = rows.Data
        let columnOf (name: string) = Covariates.columnOf data (System.Array.IndexOf(data.Covariates, name))
        let crossed =
            formula.Terms
            |> List.filter (List.exists (isFactor rows))
            |> List.concat
            |> List.filter (isFactor rows >> not)
        let columns = asked @ List.map columnOf crossed
        [ for name in data.Covariates do
              if data.Factors.Length = 0 || List.contains (columnOf name) columns then
                  name ]

    /// What some units need and the formula lacks, simplest first. The formula has no derived covariates.
    let needed
        (rows: MixedRows)
        (strata: Strata)
        (formula: Formula)
        (asked: string list)
        (units: string list list)
        : ErrorTerm list =
        let slopes = inQuestion rows formula asked
        // A count, or events out of several trials, is many observations in one row. The negative binomial's θ is their variance.
        let areMany =
            formula.Parts.Settings.Law.IsPoisson
            || formula.Parts.Settings.Trials
               |> Option.bind (MixedRows.covariate rows)
               |> Option.exists (fun trials -> Array.average trials >= 2.0)
        let candidates =
            [ for unit in units do
                  for term in formula.Terms do
                      let factors, slope = List.partition (isFactor rows) term
                      let own =
                          { Unit = unit
                            Within = factors |> List.filter (fun f -> strata.Varies(f, unit))
                            Slope = slope }
                      let isError =
                          if slope.IsEmpty then
                              not own.Within.IsEmpty
                          else
                              slope |> List.forall (fun x -> List.contains x slopes)
                              && slope |> List.exists (fun x -> strata.Varies(x, own.Grouping))
                      if isError && (areMany || strata.HasRepeats own.Grouping) then
                          own ]
        let written =
            [ for term in formula.RandomTerms do
                  if term.Intercept then
                      term.Grouping, []
                  for slope in term.Slopes do
                      let factors, covariates = List.partition (isFactor rows) slope
                      term.Grouping @ factors, covariates
              for term in Option.toList formula.Repeated do
                  term.Subject, [] ]
        let add (kept: ErrorTerm list) (next: ErrorTerm) =
            let isSame (grouping: string list, slope: string list) =
                set slope = set next.Slope && strata.AreAlike(grouping, next.Grouping)
            if List.exists isSame (written @ [ for term in kept -> term.Grouping, term.Slope ]) then
                kept
            else
                kept @ [ next ]
        candidates |> List.sortBy (fun term -> term.Slope.Length, term.Within.Length) |> List.fold add []

    /// A slope joins the intercept of its units, with which it is correlated.
    let addTo (strata: Strata) (formula: Formula) (terms: ErrorTerm list) : Formula =
        let add (random: RandomTerm list) (term: ErrorTerm) =
            let slopes = List.filter (List.isEmpty >> not) [ term.Slope ]
            match
                random
                |> List.tryFindIndex (fun other -> other.Intercept && strata.AreAlike(other.Grouping, term.Grouping))
            with
            | Some place -> List.updateAt place { random[place] with Slopes = random[place].Slopes @ slopes } random
            | None -> random @ [ { Grouping = term.Grouping; Intercept = true; Slopes = slopes; Correlated = true } ]
        Formula { formula.Parts with Random = List.fold add formula.RandomTerms terms }
