namespace Inference.Core.GeneralisedMixed

open System
open Inference.Core.Generalised
open Inference.Numerics

/// The sites on their way to the fixed point.
[<NoComparison; NoEquality>]
type internal Sweep =
    {
        Sites: Site[]
        /// The η about which each was last matched.
        Centres: float[]
        /// How far each site's slope was from its match, in its own standard deviations.
        Gaps: float[]
        /// The share of the way to their matches that the sites moved.
        Share: float
        /// The root mean square of the gaps in the slopes and in the weights.
        Distance: float
    }

/// Matches all the sites at once.
module internal Sweep =
    /// A likelihood's curvature says little about an η this far away.
    let private reach: float = 3.0

    /// Rows that repay a thread.
    let private part: int = 4_096

    /// The sites of the rows that are wanted, each at its own count.
    let start (law: CountLaw) (counts: UnitCounts) (isWanted: int -> bool) : Sweep =
        let centres = Array.map2 (CountLaw.start law) counts.Events counts.Sizes
        let site (row: int) (eta: float) =
            if isWanted row then
                Site.tangent law counts.Events[row] counts.Sizes[row] eta
            else
                { Weight = 0.0; Response = 0.0 }
        { Sites = Array.mapi site centres
          Centres = centres
          Gaps = Vectors.zeros centres.Length
          Share = 1.0
          Distance = infinity }

    /// Irons and Tuck's rule: a shorter step where the gaps swing from side to side.
    let private shareOf (last: Sweep) (gaps: float[]) : float =
        let along, before = Vectors.dot last.Gaps gaps, Vectors.dot last.Gaps last.Gaps
        if along < before then Math.Clamp(last.Share * before / (before - along), 0.1, 1.0) else last.Share

    let next (law: CountLaw) (dispersion: float) (last: Sweep) (beliefs: Belief[]) : Sweep =
        let count = beliefs.Length
        let sites, centres, gaps = Array.copy last.Sites, Array.copy last.Centres, Vectors.zeros count
        let matchPart (index: int) =
            let mutable squares = 0.0
            for row in index * part .. min count ((index + 1) * part) - 1 do
                let old, belief = last.Sites[row], beliefs[row]
                if old.Weight > 0.0 then
                    let eta = Math.Clamp(belief.Mean, last.Centres[row] - reach, last.Centres[row] + reach)
                    let site =
                        if eta = belief.Mean then
                            Site.matched law dispersion old belief
                        else
                            Site.tangent law belief.Events belief.Size eta
                    let size = 1.0 + site.Weight + old.Weight
                    sites[row] <- site
                    centres[row] <- eta
                    gaps[row] <-
                        (site.Weight * (site.Response - belief.Mean) - old.Weight * (old.Response - belief.Mean))
                        / sqrt size
                    squares <- squares + gaps[row] * gaps[row] + pown ((site.Weight - old.Weight) / size) 2
            squares
        let squares = Array.sum (Threads.initFrom 2 ignore ((count - 1) / part + 1) matchPart)
        let share = shareOf last gaps
        let damped (old: Site) (site: Site) =
            let kept, taken = (1.0 - share) * old.Weight, share * site.Weight
            if old.Weight > 0.0 then
                { Weight = kept + taken; Response = (kept * old.Response + taken * site.Response) / (kept + taken) }
            else
                old
        { Sites = if share < 1.0 then Array.map2 damped last.Sites sites else sites
          Centres = centres
          Gaps = gaps
          Share = share
          Distance = sqrt (squares / float count) }
