namespace Inference.Data;

/// <summary>Tallies of a table's numeric columns: over all the rows so far, and over each run of rows between two summaries.</summary>
internal sealed class RunningSums
{
    private const int MostRuns = 32;

    private readonly NumberColumn[] columns;
    private readonly Stated[] latest;
    private readonly List<Tally[]> endedRuns = [];
    private int[] followed;

    public RunningSums(NumberColumn[] columns)
    {
        (this.columns, latest, followed) = (columns, new Stated[columns.Length], new int[columns.Length]);
        for (int place = 0; place < followed.Length; place++)
        {
            followed[place] = place;
        }

        Run = All = Fresh();
    }

    public Tally[] All { get; }

    /// <summary>The same as <see cref="All"/> until a run has ended.</summary>
    public Tally[] Run { get; private set; }

    public long RowsInRun { get; private set; }

    /// <summary>The run that a summary here would close. Several in a row close the same one.</summary>
    public Tally[] LatestRun => RowsInRun == 0 && endedRuns.Count > 0 ? endedRuns[^1] : Run;

    /// <summary>From now on only these columns are read, through the cells that the analysis reads.</summary>
    public void Follow(Func<int, NumberColumn?> cellsAt)
    {
        followed = Array.FindAll(followed, place => cellsAt(columns[place].Column.Index) is not null);
        foreach (int place in followed)
        {
            columns[place] = cellsAt(columns[place].Column.Index) is { AsProportions: false } cells ? cells : columns[place];
        }
    }

    /// <summary>The row's numbers, in an array that is used again.</summary>
    public Stated[] Read(Row row)
    {
        foreach (int place in followed)
        {
            latest[place] = Stated.In(row, columns[place]);
        }

        return latest;
    }

    public bool HasNumber(Stated[] numbers) => Array.Exists(followed, place => numbers[place].IsNumber);

    public void Add(Stated[] numbers)
    {
        RowsInRun++;
        AddTo(All, numbers);
        if (Run != All)
        {
            AddTo(Run, numbers);
        }
    }

    /// <summary>Adds rows that were totalled elsewhere, given the tally of a column by its index.</summary>
    public void Add(long rows, Func<int, Tally> ofColumn)
    {
        RowsInRun += rows;
        foreach (int place in followed)
        {
            Tally part = ofColumn(columns[place].Column.Index);
            All[place].Add(part);
            if (Run != All)
            {
                Run[place].Add(part);
            }
        }
    }

    public void EndRun()
    {
        if (RowsInRun > 0)
        {
            endedRuns.Add(Run == All ? Array.ConvertAll(All, tally => new Tally().Add(tally)) : Run);
            endedRuns.RemoveRange(0, Math.Max(endedRuns.Count - MostRuns, 0));
            (Run, RowsInRun) = (Fresh(), 0);
        }
    }

    /// <summary>What a subtotal of any depth may cover: the latest run that has ended, the latest two, and so on, and all.</summary>
    public IEnumerable<Tally[]> Above()
    {
        Tally[] together = Fresh();
        foreach (Tally[] run in Enumerable.Reverse(endedRuns))
        {
            Array.ForEach(followed, place => together[place].Add(run[place]));
            yield return together;
        }

        yield return All;
    }

    public Tally[] Of(IEnumerable<Row> rows)
    {
        Tally[] tallies = Fresh();
        foreach (Row row in rows)
        {
            AddTo(tallies, Read(row));
        }

        return tallies;
    }

    /// <summary>Null unless every number is the statistic of its column. Otherwise the chance that a row of data would be.</summary>
    public double? Agreement(Stated[] numbers, Tally[] tallies, Statistic statistic)
    {
        double? chance = null;
        foreach (int place in followed)
        {
            if (numbers[place].IsNumber)
            {
                if (!tallies[place].Gives(statistic, numbers[place]))
                {
                    return null;
                }

                chance = (chance ?? 1) * tallies[place].ChanceOf(numbers[place]);
            }
        }

        return chance;
    }

    /// <summary>The same for a row that names its statistic. It may repeat a dose or give a size, and beside one total may stand anything.</summary>
    public double? AgreementOfNamed(Stated[] numbers, Tally[] tallies, Statistic statistic)
    {
        int[] filled = Array.FindAll(followed, place => numbers[place].IsNumber);
        int[] agreeing = Array.FindAll(filled, place => tallies[place].Gives(statistic, numbers[place]));
        bool Accompanies(int place) =>
            tallies[place].IsAlways(numbers[place]) || tallies[place].Gives(Statistic.Sum, numbers[place]) || tallies[place].Gives(Statistic.Count, numbers[place]);
        bool IsEvidence(int place) => agreeing.Length == filled.Length || !tallies[place].IsAlways(numbers[place]);
        return Array.Exists(agreeing, IsEvidence) && (statistic == Statistic.Sum || filled.Except(agreeing).All(Accompanies))
            ? agreeing.Aggregate(1.0 + filled.Length - agreeing.Length, (chance, place) => chance * tallies[place].ChanceOf(numbers[place]))
            : null;
    }

    private void AddTo(Tally[] tallies, Stated[] numbers)
    {
        foreach (int place in followed)
        {
            if (numbers[place].IsNumber)
            {
                tallies[place].Add(numbers[place].Value);
            }
        }
    }

    private Tally[] Fresh() => Array.ConvertAll(columns, _ => new Tally());
}
