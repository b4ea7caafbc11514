using System.CommandLine;
using Inference.Data;

namespace Inference.Cli;

/// <summary>The options that say what a file holds.</summary>
internal static class DataOptions
{
    private const string Satterthwaite = "satterthwaite";

    public static readonly OptionSet All = new();
    public static readonly ToolOption<string[]> Response =
        All.Repeatable("--response", "COL", "The column to analyse. Optional where the file leaves one reading.");
    private static readonly ToolOption<bool> AllResponses = All.Flag("--all-responses", "Analyse every numeric column that has no other role.");
    private static readonly ToolOption<string?> Group =
        All.Text("--group", "COL", "The column whose levels are compared; a:b compares the cells of two.");
    private static readonly ToolOption<string[]> Levels =
        All.Repeatable("--levels", "COL=a,b,c", "The order of a factor's levels; without COL=, of the compared ones.");
    private static readonly ToolOption<string[]> Block = All.Repeatable("--block", "COL", "A factor to adjust for.");
    private static readonly ToolOption<string[]> Covariate = All.Repeatable("--covariate", "COL", "A numeric column to adjust for.");
    private static readonly ToolOption<string?> Model = All.Text("--model", "FORMULA", "Any model, as in \"y ~ a * b + x\" or \"y ~ a * b + (1|block/a)\".");
    private static readonly ToolOption<string[]> Factor = All.Repeatable("--factor", "COL", "A numeric column of the model that is a factor.");
    private static readonly ToolOption<string?> By = All.Text("--by", "COL", "Compare within each level of another factor, as one family.");
    private static readonly ToolOption<string?> Average =
        All.Value("--average", "NAME", Parsers.OneOf("equal", "proportional"), "How the means weigh the levels of other factors: equal (default) or proportional to their rows.");

    private static readonly ToolOption<string[]> Random =
        All.Repeatable("--random", "COL", "A sample of units, such as litters or whole plots, which gets the error terms that it needs. a:b works.");
    private static readonly ToolOption<string?> Subject = All.Text("--subject", "COL", "Who or what is measured several times. a:b works.");
    private static readonly ToolOption<string[]> Repeated = All.Repeatable("--repeated", "COL", "A factor at whose levels each subject is measured.");
    private static readonly ToolOption<string[]> Ignore = All.Repeatable("--ignore", "COL", "A column that plays no part, whatever it looks like.");
    private static readonly ToolOption<string?> Frequency = All.Text("--frequency", "COL", "Each row stands for this many observations.");
    private static readonly ToolOption<string?> Weights = All.Text("--weights", "COL", "A row's variance is the error variance over this, as for a mean of that many values.");
    private static readonly ToolOption<Covariance?> Covariance =
        All.Value("--covariance", "NAME", Parsers.Choice<Covariance>, "Of a subject's errors: unstructured (default), compound or ar1.");
    private static readonly ToolOption<string?> DfMethod =
        All.Value("--df-method", "NAME", Parsers.OneOf("kenward-roger", Satterthwaite), "For a mixed model: kenward-roger (default) or satterthwaite.");
    private static readonly ToolOption<bool> Pooled = All.Flag("--pooled", "One error variance, whatever the data say. Naming a method means this too.");
    public static readonly ToolOption<double?> Sigma =
        All.Value("--sigma", "X", Parsers.Positive, "A known error standard deviation, which gives infinite df.");
    private static readonly ToolOption<Layout?> Layout =
        All.Value("--layout", "NAME", Parsers.Choice<Layout>, "long, wide, summary or estimates. Recognised when not given, as are the rest.");
    private static readonly ToolOption<IReadOnlyList<string>?> Stack =
        All.Value("--stack", "a,b,c", Parsers.NameList, "Columns, or first..last, to turn into the factor column and the response value. row names each line.");
    private static readonly ToolOption<bool> Paired = All.Flag("--paired", "Each line of a wide table is one subject, measured in each numeric column.");
    private static readonly ToolOption<bool> Unpaired = All.Flag("--unpaired", "The lines of a wide or stacked table, or the subcolumns of a grouped one, mean nothing.");
    private static readonly ToolOption<string?> Sheet = All.Text("--sheet", "NAME", "The sheet of a workbook.");
    private static readonly ToolOption<HeaderRow?> Header = All.Value("--header", "N|none", Parsers.Header, "The header's row, as an editor numbers it.");
    private static readonly ToolOption<string?> Cells = All.Text("--cells", "D2:F30", "Read only this rectangle, of a sheet or of delimited text.");
    private static readonly ToolOption<char?> Delimiter =
        All.Value("--delimiter", "CHAR", Parsers.Character, "The character between fields; tab and space work too.");
    private static readonly ToolOption<char?> Decimal = All.Value("--decimal", "CHAR", Parsers.Character, "The decimal mark: a point or a comma.");
    public static readonly ToolOption<string?> Encoding = All.Text("--encoding", "NAME", "Of text that is not UTF-8, as in windows-1252.");
    private static readonly ToolOption<string[]> Missing = All.Repeatable("--missing", "a,b", "More texts or codes that mean a missing value.");

    private static readonly ToolOption<string[]> Skip =
        All.Repeatable("--skip", "ROW", "Rows to leave out: a row's number, the text of a cell, # for those that start with it, or hidden.");

    private static readonly ToolOption<string[]> Keep =
        All.Repeatable("--keep", "TEXT", "It is data, whatever it looks like: a label, a value, a row's number, a column, # or hidden.");

    public static void Declare(ToolCommand command, bool isOptional = false)
    {
        command.Add(new Argument<string>("FILE")
        {
            Description = "CSV or other text, Excel, OpenDocument, Parquet (a folder too) or JSON estimates; gzip too. - is standard input.",
            Arity = isOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        });
        command.Declare(All, ResponseKindOptions.All);
    }

    /// <summary>The options that give the columns their roles, for a command that reads no file.</summary>
    public static ToolOption[] Roles => [Response, Group, Block, Covariate, Model, Factor, By, Random, Subject, Repeated, Missing];

    public static ReadOptions ReadRoles(Arguments arguments, Method? method = null) => new()
    {
        Responses = arguments.Get(Response),
        Group = arguments.Get(Group),
        By = arguments.Get(By),
        Blocks = arguments.Get(Block),
        Covariates = arguments.Get(Covariate),
        Factors = arguments.Get(Factor),
        Model = arguments.Get(Model),
        Random = arguments.Get(Random),
        Subject = arguments.Get(Subject),
        Repeated = arguments.Has(Repeated) ? string.Join(':', arguments.Get(Repeated)) : null,
        ResponseOptions = ResponseKindOptions.Read(arguments, method),
        Missing = arguments.Has(Missing) ? [.. arguments.Get(Missing).SelectMany(text => text == "" ? [""] : NameList.Parse(text))] : null,
    };

    public static Responses<Fit> Read(Arguments arguments, Method? method = null, bool welch = false, bool groupOptional = false, string[]? covariates = null, string[]? responses = null)
    {
        double? sigma = arguments.Get(Sigma);
        ReadOptions options = ReadRoles(arguments, method) with
        {
            AllResponses = arguments.Get(AllResponses),
            Along = covariates ?? [],
            Ignore = arguments.Get(Ignore),
            Frequency = arguments.Get(Frequency),
            Weights = arguments.Get(Weights),
            Levels = arguments.Get(Levels),
            Unpaired = arguments.Get(Unpaired),
            Covariance = arguments.Get(Covariance),
            Paired = arguments.Get(Paired),
            GroupOptional = groupOptional,
            Layout = arguments.Get(Layout),
            Stack = arguments.Get(Stack) ?? [],
            Sheet = arguments.Get(Sheet),
            Header = arguments.Get(Header),
            Cells = arguments.Get(Cells),
            Delimiter = arguments.Get(Delimiter),
            Decimal = arguments.Get(Decimal),
            Encoding = arguments.Get(Encoding),
            Skip = arguments.Get(Skip),
            Keep = arguments.Get(Keep),
            Progress = arguments.Terminal.Reading,
            FitProgress = arguments.Terminal.Fitting,
            Cancellation = arguments.Cancellation,
            ParquetReader = stream => Data.Columnar.ColumnarReader.OpenParquet(stream),
        };
        options = options is { Responses: [], AllResponses: false } && responses is not null ? options with { Responses = responses } : options;
        bool pooled = arguments.Get(Pooled);
        welch |= method is { SeparatesVariances: true };
        UsageException.ThrowIf(pooled && welch, $"{Pooled} means one variance, but the request also gives each level its own. Choose one.");
        if ((pooled || welch || sigma is not null || (arguments.Declares(ComparisonOptions.EffectSizes) && arguments.Get(ComparisonOptions.EffectSizes)))
            && ResponseKindOptions.AreOpen(options.ResponseOptions))
        {
            options = options with { ResponseOptions = options.ResponseOptions with { Distribution = Distribution.Normal } };
        }

        bool satterthwaite = arguments.Get(DfMethod) == Satterthwaite;
        Responses<Fit> fits = Responses.Stream(arguments.File!, options);
        if (!fits.Kept.Any(fit => fit.IsGeneralised))
        {
            ResponseKindOptions.NoCounts(arguments, options.ResponseOptions, fits[0].IsTransformed);
        }

        if (fits[0].IsGeneralised || options.ResponseOptions is { Ranks: true } or { Order.Count: > 0 } or { Status: not null } or { Distribution: Distribution.Ordinal })
        {
            arguments.Idle("it belongs to a normal response", Pooled);
        }

        if (!fits[0].AveragesOverFactors)
        {
            arguments.Idle("the means average over no other factor", Average);
        }
        else if (arguments.Get(Average) == "proportional")
        {
            fits = fits.Select(fit => fit.Proportional());
        }

        fits = pooled ? fits.Select(fit => fit.WithPooledVariance()) : fits;

        // In a model, unequal variances are fitted by REML, which gives the method for the df something to do.
        fits = arguments.Has(DfMethod) && welch ? fits.Select(fit => fit.WithUnequalVariances(new() { Cancellation = arguments.Cancellation })) : fits;
        if (!fits[0].IsMixed)
        {
            arguments.Idle("the model has no random terms or repeated measures", DfMethod);
        }
        else if (satterthwaite)
        {
            fits = fits.Select(fit => fit.WithSatterthwaite());
        }

        return sigma is double known ? fits.Select(fit => fit.WithSigma(known)) : fits;
    }
}
