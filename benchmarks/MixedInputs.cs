using MathNet.Numerics.Distributions;

namespace Inference.Benchmarks;

/// <summary>Seeded files with more than one source of error. The response is y, and the compared factor is group.</summary>
internal static class MixedInputs
{
    /// <summary>Ten times for each subject, with its own intercept and slope.</summary>
    public static string Slopes(int subjects) => Inputs.Lines($"slopes-{subjects}", "subject,group,time,y", random =>
        from subject in Enumerable.Range(0, subjects)
        let intercept = Normal.Sample(random, 0.2 * (subject % 4), 1)
        let slope = Normal.Sample(random, 0.5, 0.3)
        from time in Enumerable.Range(0, 10)
        select $"s{subject},g{subject % 4},{time},{Normal.Sample(random, intercept + (slope * time), 1):F4}");

    /// <summary>Eight visits with errors that persist, a tenth of them missed.</summary>
    public static string Visits(int subjects) => Inputs.Lines($"visits-{subjects}", "subject,group,visit,y", random =>
        from subject in Enumerable.Range(0, subjects)
        let steps = Enumerable.Range(0, 8).Select(_ => Normal.Sample(random, 0, 1)).ToArray()
        from visit in Enumerable.Range(0, 8)
        where random.NextDouble() >= 0.1
        select $"s{subject},g{subject % 3},v{visit},{(0.03 * visit * (subject % 3)) + steps[..(visit + 1)].Sum():F4}");

    /// <summary>Every subject answers every item, rightly or wrongly, under one of two conditions.</summary>
    public static string Answers(int subjects, int items) => Inputs.Lines($"answers-{subjects}x{items}", "subject,item,group,y", random =>
    {
        double[] effects = [.. Enumerable.Range(0, subjects + items).Select(_ => Normal.Sample(random, 0, 0.8))];
        return
            from subject in Enumerable.Range(0, subjects)
            from item in Enumerable.Range(0, items)
            let level = (subject + item) % 2
            select $"s{subject},i{item},g{level},{Bernoulli.Sample(random, 1 / (1 + Math.Exp(-0.5 - (0.03 * level) - effects[subject] - effects[subjects + item])))}";
    });

    /// <summary>Times to an event in four groups, with a covariate. About a third are censored.</summary>
    public static string Times(int rows) => Inputs.Lines($"times-{rows}", "group,age,y,status", random =>
        from row in Enumerable.Range(0, rows)
        let age = Normal.Sample(random, 60, 10)
        let time = Exponential.Sample(random, Math.Exp((0.003 * (row % 4)) + (0.03 * (age - 60))) / 20)
        let end = Exponential.Sample(random, 1.0 / 40)
        select $"g{row % 4},{age:F1},{Math.Min(time, end):F3},{(time <= end ? 1 : 0)}");

    public static string Crossed(int raters, int items, int rows) => Inputs.Lines($"crossed-{raters}x{items}", "rater,item,group,y", random =>
    {
        double[] effects = [.. Enumerable.Range(0, raters + items).Select(_ => Normal.Sample(random, 0, 0.7))];
        return
            from row in Enumerable.Range(0, rows)
            let rater = random.Next(raters)
            let item = random.Next(items)
            select $"r{rater},i{item},g{row % 4},{Normal.Sample(random, (0.01 * (row % 4)) + effects[rater] + effects[raters + item], 1):F4}";
    });
}
