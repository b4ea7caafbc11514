using System.Diagnostics;
using System.Text;
using Inference.Data;

namespace Inference.Cli.Commands;

internal sealed class QueryCommand : ToolCommand
{
    private static readonly string[] Dialects = Array.ConvertAll(Enum.GetNames<SqlDialect>(), name => name.ToLowerInvariant());
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string?> Table = Own.Text("--table", "NAME", "The table or view, unquoted.");
    private static readonly ToolOption<string?> Schema = Own.Text("--schema", "NAME", "Its schema, unquoted.");
    private static readonly ToolOption<string?> Dialect =
        Own.Value("--dialect", "NAME", Parsers.OneOf(Dialects), $"{string.Join(", ", Dialects[1..])}, or standard (default).");

    public QueryCommand()
        : base(
            "query",
            "The SQL that summarises a table, so that its engine does the work. Analyse the saved result with the same options.",
            "--table trial --dialect postgresql --response weight --group feed --block farm",
            "--table visits --dialect spark --response bought --group arm --by country --distribution binomial")
    {
        Declare(Own);
        Array.ForEach(DataOptions.Roles, Declare);
        Declare(ResponseKindOptions.All);
    }

    public override void Run(Arguments arguments)
    {
        string table = arguments.Get(Table) ?? throw new UsageException("Name the table with --table.");
        var options = new SqlOptions { Schema = arguments.Get(Schema), Dialect = (SqlDialect)Array.IndexOf(Dialects, arguments.Get(Dialect) ?? Dialects[0]) };
        ReadOptions roles = DataOptions.ReadRoles(arguments);
        string query = SqlSummary.Query(table, roles, options);
        if (ResponseKindOptions.AreOpen(roles.ResponseOptions) || roles.ResponseOptions.Distribution == Distribution.Normal)
        {
            ResponseKindOptions.NoCounts(arguments, roles.ResponseOptions, isTransformed: false);
        }

        arguments.Idle("it belongs to the analysis of the result", ResponseKindOptions.All.Members.Where(option => option.Name is "--scale" or "--limits"));
        foreach (string warning in arguments.Warnings)
        {
            arguments.Terminal.Say("warning: ", warning);
        }

        arguments.Terminal.Results.Write(Encoding.UTF8.GetBytes(query + "\n"));
    }

    protected override Result Analyse(Arguments arguments) => throw new UnreachableException("A query is text, and no report.");
}
