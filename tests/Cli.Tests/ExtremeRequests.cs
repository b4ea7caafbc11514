namespace Inference.Cli.Tests;

/// <summary>Draws command lines whose df, levels, sizes and magnitudes are at the edges of what a number can hold.</summary>
internal sealed class ExtremeRequests(int seed)
{
    public const int Commands = 12;

    private static readonly string[] Methods = [.. Method.All.Concat(Method.ForRanks).Select(method => method.Name)];
    private static readonly string[] Targets = ["single", "all", "f-test", "any-pair", "all-pairs", "half-width"];
    private static readonly string[] RatioMethods = ["proper", "box", "scheffe", "fieller", "bonferroni", "max-t"];

    private readonly Random random = new(seed);
    private readonly int groups = 2 + (seed % 4);

    private string Df => Pick("0.001", "0.05", "0.5", "1", "2.5", "30", "1e6", "1e15", "1e300", "inf");

    private string Share => Pick("1e-9", "0.01", "0.5", "0.95", "0.999999", "0.999999999999999");

    private int Exponent => Pick(-300, -160, -150, -75, -9, 0, 0, 0, 9, 75, 150, 160, 300);

    private string Magnitude => "1e" + Exponent;

    private int Size => Pick(1, 2, 2, 3, 10, 1000, 2_000_000_000);

    private string Level => Maybe("--level " + Share);

    private string Design => Pick($"--groups {groups} --df {Df}", $"--sizes {Each(_ => Size)}", $"--sizes {Each(_ => Size)} --df {Df}");

    private string Rows => Pick("", "", "--control g1", "--control g1 --alternative less", "--family successive", "--contrast " + Weights);

    private string Weights => Maybe(Magnitude + "*") + (groups > 2 ? "(g1-(g2+g3)/2)" : "(g1-g2)");

    private string Simulated => Pick("", "", "", "--simulate --runs 100");

    private string Sigma => Pick("", "", "", "--sigma " + Magnitude);

    /// <summary>Successive seeds take each command in turn, and with it each method and target.</summary>
    public string Draw()
    {
        int turn = seed / Commands;
        string method = "--method " + Methods[turn % Methods.Length];
        return (seed % Commands) switch
        {
            0 => $"compare {Data()} {method} {Rows} {Level} {Sigma} {Pick("", "", "--welch", "--null " + Magnitude)}",
            1 => $"anova {Data()} {Level} {Sigma} {Pick("", "--welch", "--ss 3")}",
            2 => $"ratio {Data()} --method {RatioMethods[turn % RatioMethods.Length]} {Pick("--control g1", "--ratio g2/g1", $"--ratio {Weights}/g1")} {Level} {Sigma}",
            3 => $"direction {Data()} --contrast g1 --contrast {Weights} {Pick("", "--unoriented", "--method box", "--mu " + Magnitude)} {Level} {Sigma}",
            4 => $"plan {Design} {Rows} {Level} {Maybe("--calibration siotani")}",
            5 => $"power {Power(Targets[turn % Targets.Length])} {Maybe("--method " + Pick(Methods))} {Level} {Maybe("--sd " + Magnitude)}",
            6 => $"critical {Design} {method} {Rows} {Level}",
            7 => $"decompose {Design} --contrast {Weights} {Maybe("--decomposition greedy")}",
            8 => $"best {Data()} {Maybe("--lowest")} {Level} {Maybe("--welch")} {Simulated}",
            9 => $"equivalence {Data()} --margin {Pick(Magnitude, "0.8,1.25", $"-{Magnitude},inf")} {Maybe("--control g1")} {Level} {Simulated}",
            10 => $"band {Model(Pick(0, 1, 2, 3, 5, 6), "g*x")} --over x {Maybe("--family pairwise")} {Maybe("--method scheffe")} {Maybe("--range 0," + Magnitude)} {Level} {Simulated}",
            _ => $"simulate {Design} {method} {Rows} {Level} --runs 200 {Maybe("--sd " + Numbers())} {Maybe("--means " + Numbers())} {Pick("", "", "--welch")}",
        };
    }

    private string Power(string target)
    {
        string effect = target switch
        {
            "single" or "all" => $"--effect {Magnitude}",
            "half-width" => $"--half-width {Magnitude}",
            _ => $"--means {Numbers()}",
        };
        string request = target == "half-width" ? $"--groups {groups} {effect}"
            : Pick($"{Design} {effect}", $"--groups {groups} {effect} --power {Share}", $"{Design} --power {Share} {(effect.StartsWith("--means") ? effect : "")}");
        return $"--target {target} {request} {(target.Contains("pair") ? "--runs 200" : "")} {Pick("", "", "", "--curve")}";
    }

    /// <summary>Writes raw data, a blocked experiment, summaries, estimates, or the data of another family of models.</summary>
    private string Data()
    {
        (int location, int spread) = (Exponent, Exponent);
        spread = Pick(spread, location, location);
        string Observations() =>
            "g,b,y\n" + string.Concat(Enumerable.Range(0, 3 * groups).Select(row => $"g{1 + (row % groups)},b{row / groups},{random.Next(100, 999)}e{(row % groups == 0 ? spread : location) - 2}\n"));
        return random.Next(11) switch
        {
            > 3 and int kind => Model(kind - 3, "g"),
            0 => Run.File(Observations()) + " --group g",
            1 => Run.File(Observations()) + " --group g --block b",
            2 => Run.File("group,n,mean,sd\n" + Each(i => $"g{i},{Math.Max(2, Size)},{i}e{location},{i}e{spread}", '\n')),
            _ => Run.File(
                $$"""
                { "names": [{{Each(i => $"\"g{i}\"")}}], "estimates": [{{Each(i => $"{i}e{location}")}}], "df": {{Df.Replace("inf", "\"Infinity\"")}},
                  "covariance": [{{Each(i => $"[{Each(j => $"{(i == j ? i + 1 : 1)}e{spread}")}]")}}] }
                """,
                ".json"),
        };
    }

    /// <summary>Writes the data of a linear, mixed, count, binomial, rank, ordinal, survival or transformed model.</summary>
    private string Model(int kind, string terms)
    {
        (int exponent, long most) = (Exponent, Pick(1, 3, 100, 1_000_000_000_000));
        string Row(int row) => $"g{1 + (row % groups)},b{row / groups},{random.Next(10)},{(kind == 6 ? Pick(0, 1, Math.Min(row % groups, 1)) : most)},"
            + (kind is 2 or 3 or 5 ? $"{(row % groups == 0 ? Pick(0, most) : random.NextInt64(most + 1))}" : $"{random.Next(1, Pick(3, 999))}e{exponent}");
        string file = Run.File("g,b,x,n,y\n" + string.Join('\n', Enumerable.Range(0, 5 * groups).Select(Row)));
        return $"{file} --group g " + kind switch
        {
            0 => $"--model y~{terms} {Maybe("--weights x")}",
            1 => $"--model y~{terms}+(1|b) {Maybe("--df-method satterthwaite")} {Maybe("--weights x")}",
            2 => $"--model y~{terms}{Maybe("+(1|b)")} --distribution {Pick("poisson", "negative-binomial")} {Maybe("--limits wald")}",
            3 => $"--model y~{terms}{Maybe("+(1|b)")} --trials n {Pick("", "--firth", "--scale response", "--dispersion fixed")}",
            4 => $"--model y~{terms}{Maybe("+b")} --ranks",
            5 => $"--model y~{terms}{Maybe("+b")} --distribution ordinal {Maybe("--average proportional")}",
            6 => $"--model y~{terms} --status n {Maybe("--block b")}",
            _ => $"--model y~{terms}{Maybe("+b")} --transform {Pick("log", "sqrt")} --scale response",
        };
    }

    private string Numbers()
    {
        int exponent = Exponent;
        return Each(i => $"{i}e{(i == 1 ? Pick(exponent, Exponent) : exponent)}");
    }

    private string Each(Func<int, object> item, char separator = ',') => string.Join(separator, Enumerable.Range(1, groups).Select(item));

    private string Maybe(string option) => Pick("", option);

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
