using Inference.Core;

namespace Inference.Data;

/// <summary>
/// Reads the rows of a model as records of doubles: the place of each level, each covariate, and then an origin and an
/// offset for each response. A missing response has an origin of NaN.
/// </summary>
internal sealed class ModelRows
{
    private readonly Table table;
    private readonly ModelPlan plan;
    private readonly LeftOutColumns leftOut;
    private readonly string[] levels;
    private readonly List<Factor> factors;
    private readonly List<NumberColumn> covariates;
    private readonly List<ResponseColumn> responses;
    private readonly ResponseColumn? statusLevels;
    private readonly Expansion? checks;
    private readonly double[] checkedValues;

    public ModelRows(Table table, ModelPlan plan, LeftOutColumns leftOut)
    {
        (this.table, this.plan, this.leftOut) = (table, plan, leftOut);
        Orders = new FactorOrders(plan.Formula, [.. plan.Factors.Select(column => column.Name)]);
        levels = new string[plan.Factors.Count];
        responses = plan.Roles.Responses.ConvertAll(column => new ResponseColumn(table, column, plan.ResponseModel));
        factors = plan.Factors.ConvertAll(column => new Factor(table, column, responses.Count, plan.Roles.Groupings.Contains(column)));
        covariates = plan.Covariates.ConvertAll(column => table.Numbers(
            column,
            plan.Roles.Covariates.Contains(column) ? ""
                : column == plan.Status ? Say($" If it has two levels, name the event with {Setting.Event}.")
                : Say($" If it is a factor, give {Setting.Factors.To(column.Name)}."),
            isResponse: false,
            holdsCounts: plan.Sizes.Contains(column)));
        statusLevels = plan.Status is not null && plan.ResponseModel.Settings.Event?.Value is string level ? new(table, plan.Status, StatusLevels.model(level)) : null;
        checks = plan.Expansion is { IsNeeded: true } needed ? needed : null;
        checkedValues = new double[covariates.Count];
        Remarks = responses.ConvertAll(_ => new Remarks(table.Remarks));
    }

    public List<Remarks> Remarks { get; }

    public FactorOrders Orders { get; }

    public int Variables => factors.Count + covariates.Count;

    /// <summary>The table's row that the latest record came from.</summary>
    public Row? Current { get; private set; }

    /// <summary>The rows whose variables are all present, in one array that is used again.</summary>
    public IEnumerable<double[]> Records()
    {
        double[] record = new double[Variables + (2 * responses.Count)];
        foreach (Row row in table.Rows())
        {
            Current = row;
            leftOut.Watch(row);
            bool isComplete = Fill(record, row);
            if (Orders.WatchesSubjects)
            {
                Orders.Add(LevelsOf(record, levels));
            }

            if (isComplete)
            {
                AddToSurvey(record, row);
                yield return record;
            }
        }

        factors.ForEach(Review);
        leftOut.Judge();
    }

    public Observation ToObservation(ReadOnlySpan<double> variables, double origin, double offset) =>
        new(LevelsOf(variables, new string[factors.Count]), variables[factors.Count..Variables].ToArray(), origin, offset);

    /// <summary>Writes the name of each level of a record. A missing one is empty.</summary>
    private string[] LevelsOf(ReadOnlySpan<double> record, string[] names)
    {
        for (int factor = 0; factor < names.Length; factor++)
        {
            names[factor] = record[factor] < 0 ? "" : factors[factor].Levels[(int)record[factor]];
        }

        return names;
    }

    private void AddToSurvey(double[] record, Row row)
    {
        if (leftOut.Survey is not { } survey)
        {
            return;
        }

        bool hasValue = false;
        for (int response = 0, at = Variables; response < responses.Count; response++, at += 2)
        {
            survey.SetResponse(response, record[at] + record[at + 1]);
            hasValue |= !double.IsNaN(record[at]);
        }

        if (hasValue)
        {
            ulong cell = 0;
            for (int factor = 0; factor < factors.Count; factor++)
            {
                cell = Hashing.mix(cell + (ulong)record[factor] + 1);
            }

            LevelsOf(record, survey.Levels);
            record.AsSpan(factors.Count, covariates.Count).CopyTo(survey.CovariateValues);
            leftOut.ReadKeys(row, survey);
            survey.Add(cell);
        }
    }

    private bool Fill(double[] record, Row row)
    {
        Column? blank = null;
        int at = 0;
        foreach (Factor factor in factors)
        {
            blank = (record[at++] = factor.Read(row)) < 0 ? factor.Column : blank;
        }

        foreach (NumberColumn covariate in covariates)
        {
            if (statusLevels is not null && covariate.Column == plan.Status)
            {
                blank = statusLevels.Read(row, out record[at++], out _) ? blank : covariate.Column;
                continue;
            }

            blank = covariate.Read(row, out DecimalNumber value) ? blank : covariate.Column;
            record[at++] = value.ToDouble();
        }

        for (int response = 0; response < responses.Count; response++, at += 2)
        {
            bool isPresent = responses[response].Read(row, out record[at], out record[at + 1]);
            if (isPresent && blank is null)
            {
                Check(record, row, responses[response].Cells, record[at]);
                for (int factor = 0; factor < factors.Count; factor++)
                {
                    factors[factor].IsUsed[(int)record[factor]][response] = true;
                }
            }
            else
            {
                record[at] = double.NaN;
                Remarks[response].Dropped++;
                for (int factor = 0; isPresent && factor < factors.Count; factor++)
                {
                    factors[factor].Incomplete[((int)record[factor], response)] = blank!;
                }
            }
        }

        return blank is null;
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
        Orders.InTable(factor.Name, [.. factor.Levels], table.Source.ListsLevels(factor.Column.Index));
        if (plan.Compared.Contains(factor.Column) || plan.Roles.By == factor.Column)
        {
            RequireEveryLevel(factor);
        }

        factor.RequireNoMissingCode();
        for (int response = 0; response < responses.Count; response++)
        {
            List<string> unused = [.. factor.Levels.Where((_, level) => !factor.IsUsed[level][response])];
            List<string> incomplete = [.. factor.Levels.Where((_, level) => !factor.IsUsed[level][response] && factor.Incomplete.ContainsKey((level, response)))];
            LevelWarnings.ForIncomplete(incomplete, factor.Name, Remarks[response]);
            LevelWarnings.ForEmpty([.. unused.Except(incomplete)], factor.Name, responses[response].Cells.Column.Name, Remarks[response]);
        }
    }

    /// <summary>A compared level that has values must not vanish because another column is blank, as a control's dose is.</summary>
    private void RequireEveryLevel(Factor factor)
    {
        foreach (((int level, _), Column blank) in factor.Incomplete.Where(lost => lost.Key.Level >= 0 && !factor.IsUsed[lost.Key.Level].Contains(true)))
        {
            Message cells = plan.Roles.Group.Contains(blank) && table.Options.Model is null
                ? "move one of its rows to the top of the table"
                : Say($"compare the combinations: give {Setting.Group.To($"{factor.Name}:{blank.Name}")}, and no other part to {Wording.Quote(blank.Name)}");
            throw Refusal.Ambiguous(
                $"Every row of the level {Wording.Quote(factor.Levels[level])} of {Wording.Quote(factor.Name)} is blank in {Wording.Quote(blank.Name)}, so the model would lose it. "
                + $"If it has no {Wording.Quote(blank.Name)}, as a control has no dose, {cells}. "
                + $"Otherwise fill in the blanks, or leave the level out with {Setting.Missing.To(factor.Levels[level])}.");
        }
    }

    private sealed class Factor(Table table, Column column, int responses, bool isGrouping)
    {
        private readonly LevelColumn cells = table.Levels(column);
        private readonly bool hasDecimalCommas = table.HasDecimalCommas(column);
        private readonly Dictionary<string, int> places = [];

        // The cells that have been met, which need no checks and no new string.
        private readonly Dictionary<string, int> knownCells = [];

        public Column Column => column;

        public string Name => column.Name;

        public List<string> Levels { get; } = [];

        /// <summary>By level and then response, whether there is a complete row.</summary>
        public List<bool[]> IsUsed { get; } = [];

        /// <summary>The levels and responses that have a value in a row which lacks some other variable, with that variable.</summary>
        public Dictionary<(int Level, int Response), Column> Incomplete { get; } = [];

        public void RequireNoMissingCode() =>
            cells.RequireNoMissingCode([.. Levels.Where((_, level) => IsUsed[level].Contains(true))], mayBeNumbered: !isGrouping);

        /// <summary>The place of the row's level, or -1 if it is missing.</summary>
        public int Read(Row row)
        {
            ReadOnlySpan<char> cell = row[column.Index];
#if NET9_0_OR_GREATER
            if (knownCells.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int known))
#else
            if (knownCells.TryGetValue(cell.ToString(), out int known))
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

            knownCells[cell.ToString()] = place;

            return place;
        }
    }
}
