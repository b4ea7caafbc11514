using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>One pass over an input: it picks the layout, and owns what is opened on the way.</summary>
internal sealed class Reading : IDisposable
{
    private readonly Remarks remarks = new();
    private readonly ReadOptions options;
    private readonly IdleOptions idle;
    private Input? input;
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

        if (options.MaxThreads < 1)
        {
            throw Refusal.Request("The number of threads must be at least 1.");
        }
    }

    private string Name => input?.Name ?? "the data";

    public IReadOnlyList<Sample> FromPath(string path)
    {
        mayOutliveCall = true;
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
        return [EstimatesLayout.Read(input!, options, remarks)];
    }

    private Sample[] ReadTable(RowSource rows)
    {
        source = rows;
        Table table = options.Stacks ? Stacking.Apply(rows, Name, options, remarks) : new Table(rows, Name, options, remarks);
        Layout layout = table.Options.Layout ?? Recognise(table);
        if (layout != Layout.Long && options.AsksForModel)
        {
            throw Refusal.Request($"A model, blocks, covariates, subjects and {Setting.By} need the long layout: one row an observation.");
        }

        idle.ForTable(rows, layout);
        return layout switch
        {
            Layout.Long => ReadLong(table),
            Layout.Wide when options.ResponseOptions.IsPlain => WideLayout.Read(table),
            Layout.Wide => ReadLong(Stacking.OfGroups(table, WideLayout.Groups(table), Name)),
            Layout.Summary => ReadSummaries(table),
            _ => throw Refusal.Request("Estimates are read from JSON, not from a table."),
        };
    }

    private void RequirePlain(string what)
    {
        if (!options.ResponseOptions.IsPlain)
        {
            throw Refusal.Data($"{what} cannot be transformed, ranked or taken as counts. That needs the observations themselves.");
        }
    }

    private GroupedSample[] ReadSummaries(Table table)
    {
        RequirePlain("Means with their spreads");
        return new SummaryLayout(table).Read();
    }

    private Layout Recognise(Table table)
    {
        if (options.Responses.Count == 0 && !options.AllResponses && options.Model is null
            && new SummaryLayout(table) is { Fits: true } summary)
        {
            remarks.Note(summary.Describe());
            return Layout.Summary;
        }

        if (!options.NamesColumns && options.Factors.Count == 0 && options.ResponseOptions is { Trials: null, Exposure: null } && WideLayout.Fits(table))
        {
            remarks.Note("Read in the wide layout: each column is a group.");
            return Layout.Wide;
        }

        return Layout.Long;
    }

    private Sample[] ReadLong(Table table)
    {
        var roles = new Roles(table);
        if (options.AsksForModel || roles.Group.Count > 1 || !options.ResponseOptions.IsPlain)
        {
            return Checked(table, roles, ReadModel(table, new ModelPlan(table, roles)));
        }

        roles.InferGroup();
        roles.InferResponses();
        if (roles.Factors.Find(column => column != roles.Group[0]) is Column unused)
        {
            throw Refusal.Request(
                $"{Setting.Factors.To(unused.Name)} has no effect without a model. "
                + $"Give {Setting.Blocks} or {Setting.Model} to use the column.");
        }

        return Checked(table, roles, new LongLayout(table, roles.Group[0], roles.Responses).Read());
    }

    private static Sample[] Checked(Table table, Roles roles, Sample[] samples)
    {
        var checks = new LeftOutColumns(table, roles);
        foreach ((Sample sample, int place) in samples.Select((sample, place) => (sample, place)))
        {
            sample.Doubts = () => checks.Doubts(
                place, () => (sample as ModelSample)?.Formula ?? Refusal.Unwrap(Core.FormulaModule.ofTerms<string[]>(sample.Response, [[roles.Group[0].Name]])));
        }

        return samples;
    }

    private Sample[] ReadModel(Table table, ModelPlan plan)
    {
        var rows = new ModelRows(table, plan);
        List<Column> responses = plan.Roles.Responses;
        if (mayOutliveCall && responses.Count == 1 && !table.IsHeldWhole)
        {
            Sample sample = plan.Sample(0, rows, new StreamedObservations(rows, this));
            isStreaming = true;
            return [sample];
        }

        var spool = new RecordSpool(rows);
        return [.. responses.Select((_, place) => plan.Sample(place, rows, spool.Observations(place, options.Cancellation)))];
    }
}
