using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The rows of one sheet of an Excel workbook.</summary>
internal sealed class WorkbookRows : TypedRows
{
    private const string Kind = "a workbook";

    private readonly IExcelDataReader reader;
    private readonly string name;
    private readonly Input? reportsProgress;
    private readonly ILookup<int, CellRange> mergesByFirstRow;
    private readonly Dictionary<int, (object? Value, CellRange Range)> merged = [];
    private Dictionary<(long Row, int Column), string> unread = [];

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
            WorkbookFile.RequireSize(stream.Length);
            if (isZip && WorkbookFile.OpenZip(stream, input.Name, options.Cancellation) is var archive && OpenDocumentRows.Holds(archive))
            {
                return OpenDocumentRows.Open(archive, input.Name, new SheetChoice(options, remarks));
            }

            stream.Position = 0;
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            SelectSheet(reader, new SheetChoice(options, remarks));
            return new WorkbookRows(reader, input.Name, input) { unread = isZip ? SheetXml.UnreadCells(stream, reader.Name, options.Cancellation) : [] };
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

    public override bool HidesColumn(int column) => column < Count && reader.GetColumnWidth(column) == 0;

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
                throw ReadLimits.TooManySheetCells();
            }

            foreach (CellRange range in mergesByFirstRow[(int)Number])
            {
                if (range.FromColumn < Count)
                {
                    merged[range.FromColumn] = (unread.GetValueOrDefault((Number + 1, range.FromColumn)) ?? SheetValues.AsShown(reader, range.FromColumn), range);
                }
            }

            IsHidden = reader.RowHeight == 0;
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

    private bool IsBelowMerged(int column) =>
        merged.Count > 0 && merged.TryGetValue(column, out var above) && Number > above.Range.FromRow + 1 && Number <= above.Range.ToRow + 1;

    private static void SelectSheet(IExcelDataReader reader, SheetChoice choice)
    {
        do
        {
            choice.Add(reader.Name, reader.VisibleState is null or "visible", new WorkbookRows(reader, Quote(reader.Name)));
        }
        while (reader.NextResult());

        reader.Reset();
        for (int left = choice.Choose(); left > 0; left--)
        {
            reader.NextResult();
        }
    }
}
