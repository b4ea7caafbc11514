using MathNet.Numerics.Distributions;

namespace Inference.Cli.Tests;

/// <summary>Simulated files of ordinary designs. No treatment has an effect, and every unit has one of this size.</summary>
internal sealed class Sheets(int seed, double unitSd = 1)
{
    private readonly Random random = new(seed);
    private readonly Dictionary<string, double> effects = [];

    public Random Random => random;

    public static IEnumerable<int> To(int last) => Enumerable.Range(1, last);

    public static string Csv(string header, IEnumerable<FormattableString> rows) => string.Join('\n', rows.Select(FormattableString.Invariant).Prepend(header)) + "\n";

    public double Noise(double mean = 0, double sd = 1) => Math.Round(Normal.Sample(random, mean, sd), 3);

    /// <summary>The effect of a unit, which is the same on all its rows.</summary>
    public double Of(params object[] unit)
    {
        string key = string.Join(':', unit);
        return effects.TryGetValue(key, out double known) ? known : effects[key] = Noise(0, unitSd);
    }

    /// <summary>The value of a row in some units.</summary>
    public double Y(params double[] units) => Math.Round(Noise(50) + units.Sum(), 3);

    public string Trials() => Csv("id,g,y", from id in To(8) from g in "abc" from _ in To(5) select Row($"s{id},{g},{Y(Of(id), Of(id, g))}"));

    public string TwoWithin() => Csv("id,g,time,y", from id in To(9) from g in "ab" from t in To(4) select Row($"s{id},{g},t{t},{Y(Of(id), Of(id, g), Of(id, "t", t))}"));

    public string Slopes() => Csv("id,g,t,y", from g in "ab" from id in To(6) from t in To(7) select Row($"{g}{id},{g},{t - 1},{Y(Of(g, id), 0.5 * t * Of(g, id, "slope"))}"));

    public string WholePlots() => Csv("block,g,sub,y", from b in To(4) from g in "abc" from s in "wxyz" select Row($"B{b},{g},{s},{Y(Of(b), Of(b, g))}"));

    public string Sites() => Csv("site,g,y", from site in To(6) from g in "ab" from _ in To(6 + site) select Row($"S{site},{g},{Y(Of(site), 0.7 * Of(site, g))}"));

    public string Litters() => Csv("litter,g,y", from g in "abc" from l in To(4) from _ in To(3 + l) select Row($"{g}{l},{g},{Y(Of(g, l))}"));

    public string RestartedTanks() => Csv("tank,g,y", from g in "ab" from tank in To(4) from _ in To(6) select Row($"{tank},{g},{Y(Of(g, tank))}"));

    public string RestartedMice() => Csv("mouse,g,week,y", from g in "ab" from m in To(6) from w in To(3) select Row($"{m},{g},{4 * w},{Y(Of(g, m))}"));

    /// <summary>The variance grows from visit to visit, so that sphericity fails.</summary>
    public string Visits() => Csv("id,g,y", from id in To(14) from v in To(3) select Row($"s{id},v{v},{Y(Of(id), (v - 1) * (v - 1) * Of(id, v))}"));

    public string Lattice() =>
        Csv("rep,block,g,y", from rep in To(3) from i in To(3) from j in To(3) let block = rep == 1 ? i : rep == 2 ? j : ((i + j) % 3) + 1 select Row($"R{rep},B{block},v{(3 * i) + j - 3},{Y(Of(rep, block))}"));

    public string TimeCourse() =>
        Csv(",lean,,,,,fat,,,,", from w in To(3) select Row($"week {w},{string.Join(',', To(10).Select(m => FormattableString.Invariant($"{Y(2 * Of(m))}")))}"));

    public static FormattableString Row(FormattableString text) => text;
}
