using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>One pass over an input: it picks the layout, and owns what is opened on the way.</summary>
internal sealed class Reading : IDisposable
{
    private readonly Remarks remarks = new();
    private readonly ReadOptions options;
    private readonly IdleOptions idle;
    private readonly Rectangle? cells;
    private Input? input;
    private string? folder;
    private RowSource? source;
    private bool mayOutliveCall;
    private bool isStreaming;

    public Reading(ReadOptions? given)
    {
        options = given ?? new ReadOptions();
        idle = new IdleOptions(options, remarks);
        idle.ForAnyInput();
        if (options.Decimal is not (null or '.' or ','))
        {
            throw Refusal.Request($"The decimal mark must be a point or a comma: {Setting.Decimal.To('.')} or {Setting.Decimal.To(',')}");
        }

        if (options.Paired && options.Unpaired)
        {
            throw Refusal.Request($"{Setting.Paired} and {Setting.Unpaired} contradict each other. Give one.");
        }

        if (options.Ignore.FirstOrDefault(options.Mentions.Invoke) is string needed)
        {
            throw Refusal.Request($"The column {Quote(needed)} has a part in the analysis, so {Setting.Ignore} cannot name it.");
        }

        cells = options.Cells is null ? null : Rectangle.Parse(options.Cells);
        if (options.MaxThreads < 1)
        {
            throw Refusal.Request("The number of threads must be at least 1.");
        }
    }

    private string Name => input?.Name ?? folder ?? "the data";

    public IReadOnlyList<Sample> FromPath(string path)
    {
        mayOutliveCall = true;
        if (path != "-" && Directory.Exists(path))
        {
            folder = $"the folder '{path}'";
            return FromRows(() => ParquetRows.OpenFolder(path, options, remarks));
        }

        input = Input.Open(path, options);
        return Run(ReadInput);
    }

    public IReadOnlyList<Sample> FromStream(Stream stream)
    {
        input = new Input(stream, "the input", options);
        return Run(ReadInput);
    }

    public IReadOnlyList<Sample> FromRows(Func<RowSource> open) => Run(() => ReadTable(open()));

    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception thrown) when (Refusal.IsInputOutput(thrown))
        {
            throw Refusal.Unreadable(Name, thrown);
        }
    }

    public void Dispose()
    {
        idle.AfterLastRow(source);
        source?.Dispose();
        input?.Dispose();
    }

    private Sample[] Run(Func<Sample[]> read)
    {
        try
        {
            return Guard(read);
        }
        finally
        {
            if (!isStreaming)
            {
                Dispose();
            }
        }
    }

    private Sample[] ReadInput()
    {
        Format format = Formats.Recognise(input!, options);
        if (options.Layout is null && format == Format.Json)
        {
            remarks.Note("Read as estimates with their covariance.");
        }
        else if (options.Layout != Layout.Estimates)
        {
            return ReadTable(Formats.OpenRows(input!, format, options, remarks));
        }

        RequirePlain("Estimates");
        idle.ForEstimates();
        EstimatesSample estimates = EstimatesLayout.Read(input!, options, remarks);
        estimates.Order = new GivenOrders(options, estimates.Names.Contains).OfOnly();
        return [estimates];
    }

    private Sample[] ReadTable(RowSource rows)
    {
        source = rows;
        (RowSource part, string name) = cells is null || rows.Names is not null ? (rows, Name) : (new RectangleRows(rows, cells), $"the range {cells} of {Name}");
        Table table = options.Stacks ? Stacking.Apply(part, name, options, remarks) : new Table(part, name, options, remarks);
        try
        {
            Uncalculated.RefuseWhereRolesAreInferred(table);
            return ReadLayout(ControlCells.Join(table.IsGrouped ? GroupedTable.ToLong(table, name) : table, name));
        }
        catch (InferenceException refusal) when ((refusal.Error.IsAmbiguousData || refusal.Error.IsDuplicateName) && SeveralTables.SideBySide(table) is Message several)
        {
            throw Refusal.Ambiguous($"{several} If they are one table: {refusal.Error.Reason}");
        }
    }

    private Sample[] ReadLayout(Table table)
    {
        if (options.Ignore.FirstOrDefault(name => !remarks.Ignored.Exists(new ReadOptions { Ignore = [name] }.Ignores)) is string unknown)
        {
            throw Refusal.Unknown("column", unknown, table.Columns.Select(column => column.Name));
        }

        Layout layout = table.Options.Layout ?? (options is { Frequency: null, Weights: null } ? Recognise(table) : Layout.Long);
        if (layout != Layout.Long && options.Weights is not null)
        {
            throw Refusal.Request($"{Setting.Weights} needs the long layout: a row for each observation, with its weight.");
        }

        if (layout != Layout.Long && options.Frequency is not null)
        {
            throw Refusal.Request($"{Setting.Frequency} needs the long layout: a row for each combination of levels and value of the response.");
        }

        if (layout is not (Layout.Long or Layout.Summary) && options.AsksForModel)
        {
            throw Refusal.Request($"A model, blocks, covariates, subjects and {Setting.By} need the long layout: one row an observation.");
        }

        idle.ForTable(source!, layout);
        Sample[] samples = layout switch
        {
            Layout.Long => ReadLong(table),
            Layout.Wide when options.ResponseOptions.IsPlain => WideLayout.Read(table),
            Layout.Wide => ReadLong(Stacking.OfGroups(table, WideLayout.Groups(table), Name)),
            Layout.Summary => ReadSummaries(table),
            _ => throw Refusal.Request("Estimates are read from JSON, not from a table."),
        };
        foreach (GroupedSample groups in samples.OfType<GroupedSample>())
        {
            groups.MayBeBinary = options.ResponseOptions.Distribution is null;
        }

        if (samples is [GroupedSample first, ..] && options.Levels.Count > 0)
        {
            string[]? order = new GivenOrders(table).OfOnly(layout == Layout.Wide ? [first.Factor, StackedRows.Factor] : [first.Factor]);
            Array.ForEach(samples, sample => sample.Order = order);
        }

        return samples;
    }

    private void RequirePlain(string what, Message? advice = null)
    {
        if (!options.ResponseOptions.IsPlain || options.Frequency is not null)
        {
            throw Refusal.Data($"{what} cannot be transformed, ranked or taken as counts. That needs the observations themselves.{advice ?? ""}");
        }
    }

    private Sample[] ReadSummaries(Table table)
    {
        RequirePlain("Means with their spreads", Say($" If each row is one observation, give {Setting.Layout.To(Layout.Long)}."));
        var summary = new SummaryLayout(table);

        // The options that would analyse the rows make a:b a model, as they do there. Otherwise its cells are plain groups.
        bool areCrossed = (source is EngineRows || (options.Layout is null && options.Responses.Count > 0))
            && table.Options.Group is string group && table.FindGroup(group).Count > 1;
        return options.AsksForModel || areCrossed ? [SummaryCells.Read(table, summary)] : summary.Read();
    }

    private Layout Recognise(Table table)
    {
        var summary = new SummaryLayout(table);
        if (summary.Fits && options is { Responses.Count: 0, AllResponses: false, Model: null })
        {
            remarks.Note(summary.Describe());
            return Layout.Summary;
        }

        if (summary.IsNamed && (options.AsksForModel || !summary.RepeatsGroups || table.TryFind(summary.Response) is null))
        {
            remarks.Note($"{summary.Describe()} To take each row as one observation, give {Setting.Layout.To(Layout.Long)}.");
            return Layout.Summary;
        }

        if (summary.IsNamed)
        {
            throw Refusal.Ambiguous(
                $"Each row has a size and a spread, and a group has several rows. To analyse the observations that they summarise, give {Setting.Layout.To(Layout.Summary)}. "
                + $"To take each {Quote(summary.Response)} as one observation, give {Setting.Layout.To(Layout.Long)}.");
        }

        Indicators.Refuse(table);
        if (!options.NamesColumns && options.Factors.Count == 0 && options.ResponseOptions is { Trials: null, Exposure: null, Status: null } && WideLayout.Fits(table))
        {
            remarks.Note("Read in the wide layout: each column is a group.");
            return Layout.Wide;
        }

        return Layout.Long;
    }

    private Sample[] ReadLong(Table table)
    {
        table.Options = EngineCounts.Options(table);
        if (table.Options is { ResponseOptions.UsesRanks: true, Subject: string subject, Model: null } ranked && (ranked.Repeated is null || ranked.Repeated == (ranked.Group ?? ranked.Repeated)))
        {
            table.Options = ranked with { Blocks = [.. ranked.Blocks, subject], Group = ranked.Group ?? ranked.Repeated, Subject = null, Repeated = null };
        }

        var roles = new Roles(table);
        if (table.Options.AsksForModel || roles.Group.Count > 1 || !options.ResponseOptions.IsPlain || options.ResponseOptions.Limits == ConfidenceLimits.Wald || (options.Frequency ?? options.Weights) is not null)
        {
            return ReadModel(table, new ModelPlan(table, roles));
        }

        roles.InferGroup();
        roles.InferResponses();
        if (roles.Factors.Find(column => column != roles.Group[0]) is Column unused)
        {
            throw Refusal.Request(
                $"{Setting.Factors.To(unused.Name)} has no effect without a model. "
                + $"Give {Setting.Blocks} or {Setting.Model} to use the column.");
        }

        return new LongLayout(table, roles).Read();
    }

    private Sample[] ReadModel(Table table, ModelPlan plan)
    {
        var rows = new ModelRows(table, plan, new LeftOutColumns(table, plan.Roles, plan.Formula, plan.Factors));
        List<Column> responses = plan.Roles.Responses;
        if (mayOutliveCall && responses.Count == 1 && !table.IsHeldWhole)
        {
            Sample sample = plan.Sample(0, rows, new StreamedObservations(rows, this));
            isStreaming = true;
            return [sample];
        }

        var spool = new RecordSpool(rows);
        return [.. responses.Select((_, place) => plan.Sample(place, rows, spool.Observations(place, options.Cancellation), spool.Lines(place)))];
    }
}
