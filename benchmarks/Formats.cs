using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace Inference.Benchmarks;

/// <summary>The same 10 million rows as CSV and as Parquet.</summary>
internal static class Formats
{
    private const int RowsInGroup = 1 << 20;

    public static async Task RunAsync(Tool[] tools)
    {
        string csv = Inputs.Balanced(10, 1_000_000);
        string[] files = [csv, await AsParquetAsync(csv)];
        Console.WriteLine("| Tool | CSV | Parquet |\n|---|---|---|");
        foreach (Tool tool in tools)
        {
            // In turn, so that both formats meet the same load.
            double[][] rounds = [.. Enumerable.Range(0, 7).Select(_ => Array.ConvertAll(files, file => tool.Run($"anova \"{file}\"").Seconds))];
            IEnumerable<string> cells = files.Select((file, place) =>
                $"{Measure.Show(Measure.Median(rounds.Select(round => round[place])))}, {tool.Run($"anova \"{file}\"", watchMemory: true).PeakMegabytes:F0} MB");
            Console.WriteLine($"| {tool.Name} | {string.Join(" | ", cells)} |");
        }
    }

    private static async Task<string> AsParquetAsync(string csv)
    {
        string path = Path.ChangeExtension(csv, ".parquet");
        (DataField group, DataField y) = (new DataField<string>("group"), new DataField<double>("y"));
        await using FileStream file = File.Create(path);
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(group, y), file);
        foreach (string[][] rows in File.ReadLines(csv).Skip(1).Select(line => line.Split(',')).Chunk(RowsInGroup))
        {
            using ParquetRowGroupWriter columns = writer.CreateRowGroup();
            await columns.WriteAsync(group, Array.ConvertAll(rows, row => row[0]));
            await columns.WriteAsync<double>(y, Array.ConvertAll(rows, row => double.Parse(row[1], CultureInfo.InvariantCulture)));
        }

        return path;
    }
}
