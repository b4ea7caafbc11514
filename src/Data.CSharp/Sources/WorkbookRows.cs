using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The rows of one sheet of an Excel workbook.</summary>
internal sealed class WorkbookRows : TypedRows
{
    private const string Kind = "an Excel workbook";
    private const int RowsSearched = 200;

    private readonly IExcelDataReader reader;
    private readonly string name;
    private readonly Input? reportsProgress;
    private readonly ILookup<int, CellRange> mergesByFirstRow;
    private readonly Dictionary<int, (object? Value, CellRange Range)> merged = [];
    private Dictionary<(long Row, int Column), string> unread = [];
    private Remarks? remarks;
    private Rectangle? cells;

    private WorkbookRows(IExcelDataReader reader, string name, Input? reportsProgress = null)
    {
        this.reader = reader;
        this.name = name;
        this.reportsProgress = reportsProgress;
        Count = reader.FieldCount;
        mergesByFirstRow = (reader.MergeCells ?? []).ToLookup(range => range.FromRow);
    }

    public static RowSource Open(Input input, ReadOptions options, Remarks remarks)
    {
        bool isZip = input.Head.StartsWith("PK"u8);
        Stream stream = input.AsSeekable(ReadLimits.WorkbookBytes);
        try
        {
            if (isZip)
            {
                WorkbookFile.RequireSoundZip(stream, input.Name, options.Cancellation);
            }
            else
            {
                WorkbookFile.RequireSize(stream.Length);
            }

            stream.Position = 0;
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            SelectSheet(reader, options, remarks);
            return new WorkbookRows(reader, input.Name, input)
            {
                remarks = remarks,
                cells = options.Cells is null ? null : Rectangle.Parse(options.Cells),
                unread = isZip ? SheetXml.UnreadCells(stream, reader.Name, options.Cancellation) : [],
            };
        }
        catch (InvalidPasswordException)
        {
            throw Refusal.File($"Cannot read {input.Name}: the workbook has a password. Save a copy without one.");
        }
        catch (Exception thrown) when (Refusal.IsFromDecoder(thrown))
        {
            throw Refusal.Corrupt(input.Name, Kind, thrown);
        }
    }

    public override void Dispose() => reader.Dispose();

    public override bool IsMergedCopy(int column) => IsBelowMerged(column) && merged[column].Value is not string;

    protected override bool Advance()
    {
        try
        {
            if (!reader.Read())
            {
                reportsProgress?.ReportProgress(1);
                return false;
            }

            if (IsProgressDue)
            {
                reportsProgress?.ReportProgress((double)Number / reader.RowCount);
            }

            if (Number * Count > ReadLimits.SheetCells)
            {
                throw Refusal.Limit(
                    "cells in the used range of the sheet", ReadLimits.SheetCells, "Copy the table to a new sheet.");
            }

            foreach (CellRange range in mergesByFirstRow[(int)Number])
            {
                if (range.FromColumn < Count)
                {
                    merged[range.FromColumn] = (unread.GetValueOrDefault((Number + 1, range.FromColumn)) ?? SheetValues.AsShown(reader, range.FromColumn), range);
                }
            }

            if (remarks is not null && reader.RowHeight == 0 && IsHiddenData())
            {
                remarks.Note($"The sheet has hidden or filtered rows, from row {Digits(Number + 1)}. They are read like the rest; delete them to leave them out.");
                remarks = null;
            }

            return true;
        }
        catch (Exception thrown) when (Refusal.IsFromDecoder(thrown))
        {
            throw Refusal.Corrupt(name, Kind, thrown);
        }
    }

    protected override object? Value(int column) => reader.GetCellError(column) switch
    {
        _ when IsBelowMerged(column) => merged[column].Value,
        _ when unread.Count > 0 && unread.TryGetValue((Number, column), out string? text) => text,
        null => SheetValues.AsShown(reader, column),
        CellError.NA => "#N/A",
        CellError.DIV0 => "#DIV/0!",
        CellError.NAME => "#NAME?",
        CellError error => $"#{error}!",
    };

    private bool IsHiddenData() =>
        Number + 1 >= (cells?.Top ?? 1) && Number < (cells?.Bottom ?? long.MaxValue) && Enumerable.Range(0, Count).Any(column => reader.GetValue(column) is not null);

    private bool IsBelowMerged(int column) =>
        merged.Count > 0 && merged.TryGetValue(column, out var above) && Number > above.Range.FromRow + 1 && Number <= above.Range.ToRow + 1;

    private static void SelectSheet(IExcelDataReader reader, ReadOptions options, Remarks remarks)
    {
        List<string> names = [];
        List<int> ranks = [];
        do
        {
            options.Cancellation.ThrowIfCancellationRequested();
            names.Add(reader.Name);
            ranks.Add(options.Sheet is null && reader.ResultsCount > 1 ? Rank(reader, options) : 0);
        }
        while (reader.NextResult());

        int chosen = options.Sheet is null ? ranks.IndexOf(ranks.Max()) : Find(names, options.Sheet);
        if (options.Sheet is null && names.Count > 1)
        {
            remarks.Note(
                $"Read sheet {Quote(names[chosen])}. The workbook also has "
                + $"{Listing(names.Where((_, place) => place != chosen))}; {Setting.Sheet} chooses one.");
        }

        reader.Reset();
        for (int skipped = 0; skipped < chosen; skipped++)
        {
            reader.NextResult();
        }
    }

    private static int Find(List<string> names, string wanted)
    {
        int place = names.FindIndex(name => name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));
        if (place < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out int position)
            && position <= names.Count)
        {
            place = position - 1;
        }

        return place >= 0 ? place : throw Refusal.Unknown("sheet", wanted, names);
    }

    /// <summary>Prefers a visible sheet, then one with the named columns, then one with a table of numbers.</summary>
    private static int Rank(IExcelDataReader reader, ReadOptions options)
    {
        HashSet<string> wanted = new(options.Stacks ? options.StackedNames : options.Responses.Append(options.Group ?? ""), StringComparer.OrdinalIgnoreCase);
        wanted.Remove("");
        int dataRows = 0;
        var rows = new WorkbookRows(reader, Quote(reader.Name));
        while (rows.Number < RowsSearched && rows.MoveNext())
        {
            var row = new StoredRow(rows);
            wanted.ExceptWith(row.FilledCells);
            dataRows += row.Filled > 1 && row.FilledCells.Any(cell => NumberText.IsNumber(cell)) ? 1 : 0;
        }

        bool isShown = dataRows > 0 && reader.VisibleState is null or "visible";
        return (isShown ? 8 : 0) + (wanted.Count == 0 ? 4 : 0) + Math.Min(dataRows, 2);
    }
}
