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
        if (checks.NeedsRowsInTurn || table.Source is not ParquetRows columns || !new ParquetTotals(table, columns, group, responses, checks, totals).TryRead())
        {
            ReadRows();
        }

        checks.Judge();
        LevelWarnings.ForNames(totals.Levels, totals.Factor, table.Missing, table.Remarks);
        LevelWarnings.ForUnlabelled(totals.Unlabelled, totals.Factor, table.Remarks);
        LevelWarnings.ForShortRow(totals.FirstShortRow, table.Remarks);
        if (!table.IsHeldWhole && totals.Levels is [.., string last] && Footer.NamesTotal(last)
            && totals[totals.Levels.Count - 1, 0].Count == 1)
        {
            table.Remarks.Warn(
                $"The row {Wording.Quote(last)} is read as data. Delete it if it sums up the rows above.");
        }

        string[] names = Array.ConvertAll(responses, response => response.Column.Name);
        return GroupedSamples.Create(
            totals, names, table.Remarks, used => totals.Rows - used, table.HasDecimalCommas(group.Column));
    }

    private void ReadRows()
    {
        TextRows? text = checks.NeedsRowsInTurn ? null : table.Source as TextRows;
        text?.StopsAfterChunk = true;
        foreach (Row row in table.Rows())
        {
            checks.Watch(row);
            Add(row, totals);
        }

        if (text is { Chunker.IsAtEnd: false } && !table.IsHeldWhole)
        {
            new ParallelChunks(() => new Worker(this, text)).Run(table.Options.MaxThreads);
        }
    }

    private void Add(Row row, GroupTotals target)
    {
        target.Rows++;
        if (row.Count < table.Width && target.FirstShortRow == 0 && table.IsCutShort(row))
        {
            target.FirstShortRow = row.Number;
        }

        int level = group.Read(row) is string name ? target.PlaceOf(name) : -1;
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

    private sealed class Worker(LongLayout layout, TextRows text) : ParallelChunks.IWorker
    {
        private readonly ByteScanner scanner = new(layout.table, layout.group, layout.responses, layout.checks.Surveyed);
        private readonly GroupTotals part = new(layout.totals.Factor, layout.responses.Length) { Survey = layout.totals.Survey };
        private readonly Chunk chunk = new();

        public bool Take() => text.Chunker.Next(chunk, Chunker.LargeChunk);

        public void Total()
        {
            if (!layout.totals.KeepsValues)
            {
                part.ForgetValues();
            }

            part.Clear();
            if (scanner.TryTotal(chunk.Bytes, part))
            {
                return;
            }

            part.Clear();
            using RowSource rows = text.RowsOf(chunk);
            while (rows.MoveNext())
            {
                if (layout.table.IsData(rows))
                {
                    layout.Add(rows, part);
                }
            }
        }

        public void Merge() => layout.totals.Merge(part);
    }
}
