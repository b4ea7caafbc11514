namespace Inference.Data;

/// <summary>Summarises one row an observation by the levels of one column.</summary>
internal sealed class LongLayout
{
    private readonly Table table;
    private readonly LevelColumn group;
    private readonly NumberColumn[] responses;
    private readonly LeftOutColumns checks;
    private readonly GroupTotals totals;

    public LongLayout(Table table, Roles roles)
    {
        this.table = table;
        group = table.Levels(roles.Group[0]);
        responses = roles.Responses.ConvertAll(column => table.Numbers(column)).ToArray();
        Core.Formula formula = Refusal.Unwrap(Core.FormulaModule.ofTerms<string[]>(responses[0].Column.Name, [[group.Column.Name]]));
        checks = new LeftOutColumns(table, roles, ModelPlan.FromRoles(formula), roles.Group);
        totals = new GroupTotals(group.Column.Name, responses.Length) { Survey = checks.Survey };
    }

    public GroupedSample[] Read()
    {
        bool isInTurn = checks.NeedsRowsInTurn || table.NeedsRowsInTurn;
        if (isInTurn || table.Source is not ParquetRows columns || !new ParquetTotals(table, columns, group, responses, checks, totals).TryRead())
        {
            ReadRows(isInTurn ? null : table.Source as TextRows);
        }

        Add(table.Closing());
        group.RequireNoMissingCode(totals.Levels.FindAll(totals.HasValues), mayBeNumbered: true);
        checks.Judge();
        LevelWarnings.ForUnlabelled(totals.Unlabelled, totals.Factor, table.Remarks);
        string[] names = Array.ConvertAll(responses, response => response.Column.Name);
        return GroupedSamples.Create(
            totals, names, table.Remarks, used => totals.Rows - used, table.HasDecimalCommas(group.Column));
    }

    /// <param name="text">The source, if all but its first rows can be read in parallel.</param>
    private void ReadRows(TextRows? text)
    {
        text?.StopsAfterChunk = true;
        Add(table.Opening());
        if (text is { Chunker.IsAtEnd: false } && !table.IsHeldWhole)
        {
            new ParallelChunks(() => new Worker(this, text)).Run(table.Options.MaxThreads);
        }
    }

    private void Add(IEnumerable<Row> rows)
    {
        foreach (Row row in rows)
        {
            checks.Watch(row);
            Add(row, group.Read(row), totals);
        }
    }

    private void Add(Row row, string? name, GroupTotals target)
    {
        target.Rows++;
        target.Line++;
        int level = name is null ? -1 : target.PlaceOf(name);
        bool hasValue = false;
        for (int response = 0; response < responses.Length; response++)
        {
            bool isPresent = responses[response].Read(row, out DecimalNumber value);
            target.Survey?.SetResponse(response, isPresent ? value.ToDouble() : double.NaN);
            if (isPresent)
            {
                hasValue = true;
                if (level >= 0)
                {
                    target.Add(level, response, value);
                }
            }
        }

        if (target.Survey is { } survey && hasValue && level >= 0)
        {
            checks.ReadKeys(row, survey);
            target.AddToSurvey(level);
        }

        target.Unlabelled += hasValue && level < 0 ? 1 : 0;
    }

    /// <summary>A chunk that the scanner declines is read in its turn, when the sums of all the rows above it are known. So are the last rows.</summary>
    private sealed class Worker(LongLayout layout, TextRows text) : ParallelChunks.IWorker
    {
        private readonly ByteScanner scanner = new(layout.table, layout.group, layout.responses, layout.checks.Surveyed);
        private readonly GroupTotals part = new(layout.totals.Factor, layout.responses.Length) { Survey = layout.totals.Survey };
        private readonly Chunk chunk = new();
        private bool isLast;
        private bool isTotalled;

        public bool Take()
        {
            bool isTaken = text.Chunker.Next(chunk, Chunker.LargeChunk);
            isLast = text.Chunker.IsAtEnd;
            return isTaken;
        }

        public void Total()
        {
            if (!layout.totals.KeepsValues)
            {
                part.ForgetValues();
            }

            part.Clear();
            isTotalled = !isLast && scanner.TryTotal(chunk.Bytes, part);
        }

        public void Merge()
        {
            scanner.Extremes.Settle(isTotalled);
            if (isTotalled)
            {
                layout.table.Summaries?.Add(part.Rows, column => part.OverLevels(scanner.ResponseIn(column)));
            }
            else
            {
                part.Clear();
                using RowSource rows = text.RowsOf(chunk);
                foreach (Row row in layout.table.DataIn(rows))
                {
                    layout.Add(row, layout.group.ReadAsTyped(row), part);
                }
            }

            layout.totals.Merge(part, layout.group);
        }
    }
}
