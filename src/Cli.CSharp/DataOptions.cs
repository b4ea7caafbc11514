using System.CommandLine;
using Inference.Data;

namespace Inference.Cli;

/// <summary>The options that say what a file holds.</summary>
internal static class DataOptions
{
    public static void Declare(ToolCommand command)
    {
        command.Add(new Argument<string>("FILE") { Description = "CSV or other text, Excel, Parquet or JSON estimates; gzip too. - is standard input." });
        command.AddRepeatable("--response", "COL", "The column to analyse. Optional where the file leaves one reading.");
        command.AddFlag("--all-responses", "Analyse every numeric column that has no other role.");
        command.AddValue("--group", "COL", "The column whose levels are compared; a:b compares the cells of two.");
        command.AddValue("--levels", "a,b,c", "The order of the levels.");
        command.AddRepeatable("--block", "COL", "A factor to adjust for.");
        command.AddRepeatable("--covariate", "COL", "A numeric column to adjust for.");
        command.AddValue("--model", "FORMULA", "Any model, as in \"y ~ a * b + x\".");
        command.AddRepeatable("--factor", "COL", "A numeric column of the model that is a factor.");
        command.AddValue("--by", "COL", "Compare within each level of another factor, as one family.");
        command.AddValue("--sigma", "X", "A known error standard deviation, which gives infinite df.");
        command.AddValue("--layout", "NAME", "long, wide, summary or estimates. Recognised when not given, as are the rest.");
        command.AddValue("--sheet", "NAME", "The sheet of a workbook.");
        command.AddValue("--delimiter", "CHAR", "The character between fields; tab and space work too.");
        command.AddValue("--decimal", "CHAR", "The decimal mark: a point or a comma.");
        command.AddValue("--encoding", "NAME", "The text encoding, as in windows-1251.");
        command.AddRepeatable("--missing", "a,b", "Texts or codes that mean a missing value.");
    }

    public static Responses<Fit> Read(Arguments arguments, bool groupOptional = false)
    {
        IReadOnlyList<string>? levels = arguments.NameList("--levels");
        double? sigma = arguments.Positive("--sigma");
        var options = new ReadOptions
        {
            Responses = arguments.Texts("--response"),
            AllResponses = arguments.Has("--all-responses"),
            Group = arguments.Text("--group"),
            By = arguments.Text("--by"),
            Blocks = arguments.Texts("--block"),
            Covariates = arguments.Texts("--covariate"),
            Factors = arguments.Texts("--factor"),
            Model = arguments.Text("--model"),
            GroupOptional = groupOptional,
            Layout = arguments.Choice<Layout>("--layout"),
            Sheet = arguments.Text("--sheet"),
            Delimiter = Character(arguments, "--delimiter"),
            Decimal = Character(arguments, "--decimal"),
            Encoding = arguments.Text("--encoding"),
            Missing = arguments.Has("--missing") ? [.. arguments.Texts("--missing").SelectMany(text => text == "" ? [""] : NameList.Parse(text))] : null,
            Progress = arguments.Terminal,
            Cancellation = arguments.Cancellation,
            ParquetReader = stream => Data.Columnar.ColumnarReader.OpenParquet(stream),
        };
        Responses<Fit> fits = Responses.Read(arguments.File!, options);
        fits = levels is null ? fits : fits.Select(fit => fit.WithLevels(levels));
        return sigma is double known ? fits.Select(fit => fit.WithSigma(known)) : fits;
    }

    private static char? Character(Arguments arguments, string option) => arguments.Text(option) switch
    {
        null => null,
        [char single] => single,
        "tab" or "\\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        "point" or "dot" => '.',
        string other => throw new UsageException($"{option} takes one character, but it has '{other}'."),
    };
}
