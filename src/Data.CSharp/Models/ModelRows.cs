using Inference.Core;

namespace Inference.Data;

/// <summary>
/// Reads the rows of a model as records of doubles: the place of each level, each covariate, and then an origin and an
/// offset for each response. A missing response has an origin of NaN.
/// </summary>
internal sealed class ModelRows
{
    private readonly Table table;
    private readonly List<Factor> factors;
    private readonly List<NumberColumn> covariates;
    private readonly List<ResponseColumn> responses;
    private readonly Expansion? checks;
    private readonly double[] checkedValues;

    public ModelRows(Table table, ModelPlan plan)
    {
        this.table = table;
        responses = plan.Roles.Responses.ConvertAll(column => new ResponseColumn(table, column, plan.ResponseModel));
        factors = plan.Factors.ConvertAll(column => new Factor(table, column, responses.Count, plan.Roles.Groupings.Contains(column)));
        covariates = plan.Covariates.ConvertAll(column => table.Numbers(
            column,
            plan.Roles.Covariates.Contains(column)
                ? ""
                : $" If it is a factor, give {Setting.Factors.To(column.Name)}.",
            isResponse: false));
        checks = plan.Expansion is { IsNeeded: true } needed ? needed : null;
        checkedValues = new double[covariates.Count];
        Remarks = responses.ConvertAll(_ => new Remarks(table.Remarks));
    }

    public List<Remarks> Remarks { get; }

    public int Variables => factors.Count + covariates.Count;

    /// <summary>The table's row that the latest record came from.</summary>
    public Row? Current { get; private set; }

    /// <summary>The rows whose variables are all present, in one array that is used again.</summary>
    public IEnumerable<double[]> Records()
    {
        double[] record = new double[Variables + (2 * responses.Count)];
        long firstShortRow = 0;
        foreach (Row row in table.Rows())
        {
            firstShortRow = firstShortRow == 0 && table.IsCutShort(row) ? row.Number : firstShortRow;
            Current = row;
            if (Fill(record, row))
            {
                yield return record;
            }
        }

        LevelWarnings.ForShortRow(firstShortRow, table.Remarks);
        factors.ForEach(Review);
    }

    public Observation ToObservation(ReadOnlySpan<double> variables, double origin, double offset)
    {
        string[] levels = new string[factors.Count];
        for (int factor = 0; factor < levels.Length; factor++)
        {
            levels[factor] = factors[factor].Levels[(int)variables[factor]];
        }

        return new Observation(levels, variables[levels.Length..Variables].ToArray(), origin, offset);
    }

    /// <summary>
    /// The levels or cells of some factors in the table's order, or null if the response's own rows meet them in that
    /// order. Otherwise a gap in the first row would give one of several responses, or stacked columns, another control.
    /// </summary>
    public IEnumerable<string>? TableOrder(int response, IEnumerable<string> compared)
    {
        Factor[] chosen = [.. compared.Select(name => factors.First(factor => factor.Name == name))];
        return (responses.Count > 1 || table.Options.Stacks) && chosen.Any(factor => factor.IsOutOfOrder[response])
            ? chosen.Select(IEnumerable<string> (factor) => Levels.defaultOrder(factor.Levels.Where((_, level) => factor.IsUsed[level][response])))
                .Aggregate((cells, levels) => levels.SelectMany(level => cells.Select(cell => $"{cell}:{level}")))
            : null;
    }

    private bool Fill(double[] record, Row row)
    {
        bool isComplete = true;
        int at = 0;
        foreach (Factor factor in factors)
        {
            isComplete &= (record[at++] = factor.Read(row)) >= 0;
        }

        foreach (NumberColumn covariate in covariates)
        {
            isComplete &= covariate.Read(row, out DecimalNumber value);
            record[at++] = value.ToDouble();
        }

        for (int response = 0; response < responses.Count; response++, at += 2)
        {
            bool isPresent = responses[response].Read(row, out record[at], out record[at + 1]);
            if (isPresent && isComplete)
            {
                Check(record, row, responses[response].Cells, record[at]);
                for (int factor = 0; factor < factors.Count; factor++)
                {
                    factors[factor].Use((int)record[factor], response);
                }
            }
            else
            {
                record[at] = double.NaN;
                Remarks[response].Dropped++;
                for (int factor = 0; isPresent && factor < factors.Count; factor++)
                {
                    factors[factor].Incomplete.Add(((int)record[factor], response));
                }
            }
        }

        return isComplete;
    }

    /// <summary>The core checks the values too, but does not know where a row stands in its file.</summary>
    private void Check(double[] record, Row row, NumberColumn response, double value)
    {
        if (checks is null)
        {
            return;
        }

        record.AsSpan(factors.Count, covariates.Count).CopyTo(checkedValues);
        if (checks.Check(value, checkedValues)?.Value is Fault fault)
        {
            NumberColumn cells = covariates.Find(covariate => covariate.Column.Name == fault.Column) ?? response;
            throw Refusal.Data($"{cells.Place(row)}: {Wording.Quote(row[cells.Column.Index])} {fault.Problem}");
        }
    }

    private void Review(Factor factor)
    {
        LevelWarnings.ForNames(factor.Levels, factor.Name, table.Missing, table.Remarks);
        for (int response = 0; response < responses.Count; response++)
        {
            List<string> unused = [.. factor.Levels.Where((_, level) => !factor.IsUsed[level][response])];
            List<string> incomplete = [.. factor.Levels.Where((_, level) => !factor.IsUsed[level][response] && factor.Incomplete.Contains((level, response)))];
            LevelWarnings.ForIncomplete(incomplete, factor.Name, Remarks[response]);
            LevelWarnings.ForEmpty([.. unused.Except(incomplete)], factor.Name, responses[response].Cells.Column.Name, Remarks[response]);
        }
    }

    private sealed class Factor(Table table, Column column, int responses, bool isGrouping)
    {
        private readonly LevelColumn cells = table.Levels(column);
        private readonly bool hasDecimalCommas = table.HasDecimalCommas(column);
        private readonly Dictionary<string, int> places = [];
        private readonly int[] latest = new int[responses];

        // The cells that are spelled exactly as their level, which need no checks and no new string.
        private readonly Dictionary<string, int> plainCells = [];

        public string Name => column.Name;

        public List<string> Levels { get; } = [];

        /// <summary>By level and then response, whether there is a complete row.</summary>
        public List<bool[]> IsUsed { get; } = [];

        /// <summary>The levels and responses that have a value in a row which lacks some other variable.</summary>
        public HashSet<(int Level, int Response)> Incomplete { get; } = [];

        /// <summary>By response, whether its complete rows meet the levels in another order than all the rows do.</summary>
        public bool[] IsOutOfOrder { get; } = new bool[responses];

        public void Use(int level, int response)
        {
            if (!IsUsed[level][response])
            {
                IsUsed[level][response] = true;
                IsOutOfOrder[response] |= level < latest[response];
                latest[response] = level;
            }
        }

        /// <summary>The place of the row's level, or -1 if it is missing.</summary>
        public int Read(Row row)
        {
            ReadOnlySpan<char> cell = row[column.Index];
#if NET9_0_OR_GREATER
            if (plainCells.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int known))
#else
            if (plainCells.TryGetValue(cell.ToString(), out int known))
#endif
            {
                return known;
            }

            if (cells.Read(row) is not string level)
            {
                return -1;
            }

            if (!places.TryGetValue(level, out int place))
            {
                place = places[level] = Levels.Count;
                // The core orders a model's levels, and knows numbers only with a decimal point.
                Levels.Add(hasDecimalCommas && !level.Contains('.') ? level.Replace(',', '.') : level);
                IsUsed.Add(new bool[responses]);
                ReadLimits.RequireLevels(Levels.Count, responses, Name, isGrouping);
            }

            if (cell.SequenceEqual(level))
            {
                plainCells[level] = place;
            }

            return place;
        }
    }
}
