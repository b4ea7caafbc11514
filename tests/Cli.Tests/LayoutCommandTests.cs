using System.Text.RegularExpressions;
using DuckDB.NET.Data;

namespace Inference.Cli.Tests;

public class LayoutCommandTests
{
    [Fact]
    public void Each_reading_that_a_message_offers_can_be_typed()
    {
        string file = Run.File("Variety,Rep 1,Rep 2,Rep 3\nV1,17.6,22.2,22.0\nV2,15.8,20.5,23.4\nV3,17.6,20.9,23.3\n");
        string[] readings = [.. Regex.Matches(Run.Of($"compare {file}").Errors, "give (--stack [^;]+);").Select(match => match.Groups[1].Value)];
        Assert.Equal(["V2 - V1", "Rep 2 - Rep 1"], readings.Select(options => (string)Run.AsJson($"compare {file} {options}")["comparisons"]![0]!["label"]!));
    }

    [Fact]
    public void Each_picture_in_the_manual_is_read_by_its_command()
    {
        MatchCollection shapes = Regex.Matches(File.ReadAllText(Repository.PathOf("docs", "input.md")), "`inference (compare data.csv[^`]*)`\\s+```text\n([^`]+)```");
        Assert.Equal(10, shapes.Count);
        Assert.All(shapes, shape => Assert.NotEmpty(Run.AsJson(shape.Groups[1].Value.Replace("data.csv", Run.File(shape.Groups[2].Value)))["comparisons"]!.AsArray()));
    }

    [Fact]
    public void The_rows_of_a_grouped_table_are_not_taken_for_plots() =>
        Assert.Empty(Run.Of($"compare {Run.File(",WT,,KO,\nvehicle,10.5,11.3,9.1,9.8\ndrug,12.7,12.0,10.6,11.4\n")} --group column").Errors);

    [Theory]
    [InlineData("immer", "--response Y1 --group Var --block Loc")]
    [InlineData("sprays", "--response count --group spray --distribution poisson --dispersion fixed")]
    [InlineData("orthodont", "--response sex --group age --event Male")]
    public void The_printed_query_gives_the_analysis_of_the_rows(string table, string roles)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = $"CREATE TABLE t AS FROM 'examples/{table}.csv'; COPY ({Run.Of($"query --table t --dialect duckdb {roles}").Output}) TO '{table}.parquet'";
        command.ExecuteNonQuery();
        IEnumerable<(double, double)> Means(string file) =>
            Run.AsJson($"anova {file} {roles}")["means"]!.AsArray().Select(row => (Math.Round((double)row!["estimate"]!, 7), Math.Round((double)row["se"]!, 7))).Order();
        Assert.Equal(Means($"examples/{table}.csv"), Means($"{table}.parquet"));
    }

    [Theory]
    [InlineData("query --response y --group g", "--table")]
    [InlineData("query --table t --group g", "--response")]
    [InlineData("query --table t --response y", "--group")]
    [InlineData("query --table t --response y --group g --ranks", "ranks")]
    [InlineData("query --table t --response y --group g --dialect oracle", "postgresql")]
    [InlineData("query --table ${t} --response y --group g --dialect spark", "variable")]
    [InlineData("compare examples/chickwts.csv --header 0", "--header")]
    [InlineData("compare examples/chickwts.csv --cells 2:9", "--cells")]
    public void A_wrong_request_names_its_option(string command, string words)
    {
        Run run = Run.Of(command);
        Assert.Equal(2, run.Code);
        Assert.Contains(words, run.Errors);
    }
}
