namespace Inference.Facade.Tests;

public class ThreadTests
{
    [Theory]
    [InlineData("Y1 ~ Loc + Var", "tukey-scheffe")]
    [InlineData("Y1 ~ Loc + Y2 + Var", "intermediate")]
    [InlineData("Y1 ~ Var + (1|Loc)", "scheffe")]
    public void Threads_that_share_a_fit_and_a_result_get_what_one_alone_does(string model, string method)
    {
        string[] contrasts = ["M - (P + S)/2", "T + V - 2*M", "3*P - S - T - V"];
        Func<int, string> Start()
        {
            Fit fit = Anova.Read(Repository.PathOf("examples", "immer.csv"), new() { Model = model, Group = "Var" });
            Comparison result = fit.Compare(Method.Parse(method));
            return turn => $"{result.Explore(contrasts[turn % 3])} {fit.Anova((SumsOfSquares)(turn % 3))} {result} {result.Plots[0].Svg}";
        }

        Func<int, string> shared = Start();
        using var together = new Barrier(6);
        string[] found = new string[6];
        Thread[] threads = [.. Enumerable.Range(0, 6).Select(turn => new Thread(() => found[turn] = together.SignalAndWait(Timeout.Infinite) ? shared(turn) : ""))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(Enumerable.Range(0, 6).Select(Start()), found);
    }
}
