using System.Runtime.CompilerServices;
using System.Text;
using Inference.Core;
using Microsoft.FSharp.Collections;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Follows the columns that have no role through all the rows, and has the core judge them before anything is fitted.</summary>
internal sealed class LeftOutColumns
{
    private readonly Table table;
    private readonly Formula formula;
    private readonly Func<Row, Moments>? summaryOf;
    private readonly SizeColumns sizes;
    private readonly string[] compared;
    private readonly string[] strata;
    private readonly string[] blockNames;

    // In a table of summaries only the blocks are followed, since any other column would merge rows.
    public LeftOutColumns(Table table, Roles roles, Formula formula, List<Column> factors, Func<Row, Moments>? summaryOf = null)
    {
        (this.table, this.formula, this.summaryOf) = (table, formula, summaryOf);
        List<Column> used = [.. formula.Variables.Select(table.Find)];
        List<Column> unused = summaryOf is not null ? [] : [.. table.Columns.SkipLast(table.IsResultOfQuery ? 1 : 0).Except(used).Except(roles.Responses).Where(column => table.Source is not ParquetRows file || !file.IsSkipped(column.Index))];
        StatusColumns.Check(table, roles.Responses, unused, formula.Parts.Intent.IsWritten);
        sizes = new SizeColumns(table, roles.Responses[0], used, unused);
        compared = formula.Parts.Intent.Compared is { IsEmpty: false } named ? [.. named] : [.. roles.Group.Select(column => column.Name)];
        strata = [.. formula.Parts.Intent.Repeated.Append(roles.By?.Name).OfType<string>().Except(compared)];

        // A block of the user's own formula is checked against that formula, once it is fitted.
        List<Column> blocks = formula.Parts.Intent.IsWritten ? [] : [.. roles.BlockTerms.Where(term => term.Count == 1).Select(term => term[0])];
        Surveyed = [.. unused.Where(MayMarkUnits).OrderBy(column => !ColumnNames.isLabel(column.Name)).ThenBy(column => !column.IsText).Take(Survey.MostColumns), .. blocks];
        SurveyedColumn Described(Column column) => new(column.Name, column.IsText, blocks.Contains(column) ? SurveyedAs.Block : table.Source.PartOf(column.Index));
        blockNames = [.. roles.Blocks.Select(column => column.Name)];
        Survey = Surveyed.Count == 0 ? null : new Survey(
            formula,
            [.. factors.Select(column => column.Name)],
            [.. Surveyed.Select(Described)],
            Math.Min(roles.Responses.Count, Survey.MostResponses),
            [.. table.Missing.Spellings.Select(text => Hashing.ofText(text))]);
    }

    public List<Column> Surveyed { get; }

    /// <summary>Null where no column could matter.</summary>
    public Survey? Survey { get; }

    /// <summary>Whether <see cref="Watch"/> must see every row.</summary>
    public bool NeedsRowsInTurn => sizes.HasCandidates;

    /// <summary>The survey of a wide table, whose one column is the line.</summary>
    public static Survey? OfLines(Table table) => table.Options.Unpaired ? null : new Survey(
        ModelPlan.FromRoles(Refusal.Unwrap(FormulaModule.ofTerms<string[]>(StackedRows.Response, [[StackedRows.Group]]))),
        [StackedRows.Group],
        [new SurveyedColumn(StackedRows.Line, false, SurveyedAs.Line)],
        1,
        []);

    /// <summary>The key of a cell's bytes, which is that of its text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong KeyOf(ReadOnlySpan<byte> cell) =>
        cell is [] or [> (byte)' ', ..] and [.., > (byte)' '] && Ascii.IsValid(cell) ? Hashing.ofAscii(cell) : Hashing.ofText(CellText.Trim(Encoding.UTF8.GetString(cell)));

    /// <summary>Stops the reading, or records what the survey says of the errors.</summary>
    public static void Judge(Table table, Survey? survey, string[] compared, string[] strata, string[] blocks, bool choosesErrors = true)
    {
        if (survey is not null)
        {
            table.Remarks.Doubts.AddRange(LeftOutAdvice.judge(survey, table.Options.Unpaired, ListModule.OfArray(compared), ListModule.OfArray(strata)));
        }

        if (choosesErrors)
        {
            bool areLines = blocks.Length == 0 && survey?.Columns[0].Part.IsLine == true;
            string unseen = (blocks.Length == 0 ? "no column" : $"no column beside {Listing(blocks)}") + " shows units or pairs";
            string why = table.Options.Unpaired ? "the values are said to be unpaired"
                : areLines ? "the values in a line do not clearly move together"
                : table.Remarks.Ignored.Count > 0 ? $"{unseen}, with {Listing(table.Remarks.Ignored.Distinct())} ignored"
                : unseen;
            table.Remarks.Choices.Add(Chosen.NewIndependentErrors(why, areLines ? Setting.Paired : Setting.Random));
        }
    }

    public void Watch(Row row) => sizes.Add(row);

    public void ReadKeys(Row row, Survey survey)
    {
        for (int place = 0; place < Surveyed.Count; place++)
        {
            survey.Keys[place] = Hashing.ofText(row[Surveyed[place].Index]);
        }

        if (summaryOf?.Invoke(row) is Moments summary)
        {
            (survey.Size, survey.Squares) = (summary.Count, summary.SumOfSquares);
        }
    }

    /// <summary>Call it after the last row.</summary>
    public void Judge()
    {
        sizes.Judge();
        Judge(table, Survey, compared, strata, blockNames, choosesErrors: !formula.Parts.Intent.IsWritten && formula.Groupings.IsEmpty);
    }

    /// <summary>The first rows rule out only measurements: a unit may first vary, or first recur, long after them.</summary>
    private bool MayMarkUnits(Column column) =>
        !(table.Options.Unpaired && !table.Source.PartOf(column.Index).IsLeftOut)
        && !(table.IsHeldWhole && (column.IsDistinct || column.IsConstant))
        && !(column.IsNumeric && ColumnNames.isMeasurement(column.Name))
        && (!column.IsNumeric || column.HoldsWholeNumbers || 2 * column.DistinctValues <= table.HeldRows || ColumnNames.isLabel(column.Name));
}
