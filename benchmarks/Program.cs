using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Inference.Benchmarks;

switch (args.FirstOrDefault("peers"))
{
    case "peers":
        return new Peers(Tools.Install(), skipSlow: args.Contains("--quick")).Run() ? 0 : 1;
    case "models":
        return new Peers(Tools.Install(), skipSlow: args.Contains("--quick")).RunModels() ? 0 : 1;
    case "levels":
        return Levels.Run(LevelGrid.Known, args.ElementAtOrDefault(1) ?? "") ? 0 : 1;
    case "fresh":
        Levels.Run(LevelGrid.Fresh, args.ElementAtOrDefault(1) ?? "");
        return 0;
    case "units":
        return UnitLevels.Run(args.ElementAtOrDefault(1) ?? "") ? 0 : 1;
    case "studies":
        StudyLevels.Run();
        return 0;
    case "plans":
        Plans.Run(Tools.Install()[^1]);
        return 0;
    case "growth":
        Growth.Run(Tools.Install()[^1], args.ElementAtOrDefault(1) ?? "");
        return 0;
    case "large":
        LargeJobs.Run(Tools.Install(), args.ElementAtOrDefault(1) ?? "");
        return 0;
    case "algebra":
        Algebra.Run();
        return 0;
    case "ceilings":
        Ceilings.Run();
        return 0;
    case "parquet":
        await Formats.RunAsync(Tools.Install());
        return 0;
    case "kernels":
        BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)), args[1..]);
        return 0;
    default:
        Console.Error.WriteLine("usage: dotnet run -c Release --project benchmarks -- peers [--quick] | models [--quick] | levels [WORDS] | fresh [WORDS] | units [WORDS] | studies | plans | large [WORDS] | growth [WORDS] | algebra | ceilings | parquet | kernels");
        return 2;
}
