using System.Globalization;
using System.Runtime.CompilerServices;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Totals a large Parquet table straight from its columns, one row group a thread, in double precision.</summary>
internal sealed class ParquetTotals(Table table, ParquetRows source, LevelColumn group, NumberColumn[] responses, LeftOutColumns checks, GroupTotals totals)
{
    private readonly Table table = table;
    private readonly ParquetRows source = source;
    private readonly LevelColumn group = group;
    private readonly NumberColumn[] responses = responses;
    private readonly List<Column> surveyed = checks.Surveyed;
    private readonly GroupTotals totals = totals;
    private readonly List<RowGroup> rowGroups = [];
    private long rows;
    private int taken;

    /// <summary>False, with nothing read, for a table whose values are kept or need the general reader.</summary>
    public bool TryRead()
    {
        if (table.IsHeldWhole || table.Missing.HasCodes || !source.Parts.TrueForAll(TryList) || rows * responses.Length <= ReadLimits.KeptValues)
        {
            return false;
        }

        totals.ForgetValues();
        (source.Current.Reader as IColumnarFile)?.Release();
        new ParallelChunks(() => new Worker(this)).Run(table.Options.MaxThreads);
        return true;
    }

    private bool TryList(ParquetPart part)
    {
        table.Options.Cancellation.ThrowIfCancellationRequested();
        using OpenPart? own = part == source.Current.Part ? null : source.Open(part);
        OpenPart open = own ?? source.Current;
        if (open.Reader is not IColumnarFile file
            || !Array.TrueForAll(responses, response => !source.IsKey(response.Column.Index, part, out _) && file.HoldsNumbers(open.Places[response.Column.Index])))
        {
            return false;
        }

        for (int place = 0; place < file.GroupSizes.Count; rows += file.GroupSizes[place++])
        {
            rowGroups.Add(new(part, place, rows, file.GroupSizes[place]));
        }

        return true;
    }

    private sealed record RowGroup(ParquetPart Part, int Place, long RowsBefore, long Rows);

    /// <summary>Welford's update about a group's first value.</summary>
    private struct Running
    {
        public long Count;
        public double Origin;
        public double Offset;
        public double SumOfSquares;
    }

    /// <summary>A column's codes, taken in runs of any length.</summary>
    private sealed class Cursor(IColumnBatches batches) : IDisposable
    {
        private ReadOnlyMemory<int> codes;

        public IStoredValues Values => batches.Values;

        public int Ready => (codes = codes.IsEmpty ? batches.Next() : codes).Length;

        public ReadOnlySpan<int> Take(int count)
        {
            ReadOnlySpan<int> first = codes.Span[..count];
            codes = codes[count..];
            return first;
        }

        public void Dispose() => batches.Dispose();
    }

    private sealed class Worker(ParquetTotals whole) : ParallelChunks.IWorker
    {
        private const int Batch = 4096;
        private const int Unseen = int.MinValue;

        private readonly GroupTotals part = new(whole.totals.Factor, whole.responses.Length) { Survey = whole.totals.Survey };
        private readonly LevelIndex byBytes = new(whole.group);
        private readonly Dictionary<object, int> byValue = [];
        private readonly ValueSpelling spelling = new();
        private readonly int[] levels = new int[Batch];
        private readonly double[] numbers = new double[Batch];
        private readonly bool[] isUnlabelled = new bool[Batch];
        private readonly ParquetKeys[] keys = [.. whole.surveyed.Select(_ => new ParquetKeys(Batch))];
        private readonly double[][] surveyedValues = [.. (whole.totals.Survey?.Responses ?? []).Select(_ => new double[Batch])];
        private readonly Extremes[] extremes = Array.ConvertAll(whole.responses, _ => new Extremes());
        private Running[] running = [];
        private IStoredValues? dictionary;
        private int[] levelOfCode = [];
        private RowGroup current = null!;

        public bool Take() => whole.taken < whole.rowGroups.Count && (current = whole.rowGroups[whole.taken++]) is not null;

        public void Total()
        {
            part.ForgetValues();
            part.Clear();
            byBytes.Clear();
            byValue.Clear();
            Array.Clear(running);
            using OpenPart? own = current.Part == whole.source.Current.Part ? null : whole.source.Open(current.Part);
            part.Rows = current.Part.Guard(() => Total(own ?? whole.source.Current));
            for (int cell = 0; cell < part.Levels.Count * whole.responses.Length; cell++)
            {
                Running sums = running[cell];
                NumberText.TryParse(sums.Origin.ToString(CultureInfo.InvariantCulture), '.', out DecimalNumber origin);
                part[cell / whole.responses.Length, cell % whole.responses.Length] =
                    new Moments { Count = sums.Count, Origin = origin, Offset = sums.Offset, SumOfSquares = sums.SumOfSquares };
            }
        }

        public void Merge()
        {
            whole.totals.Merge(part, whole.group);
            for (int response = 0; response < extremes.Length; response++)
            {
                whole.responses[response].Extremes.Merge(extremes[response]);
            }

            whole.source.Report((double)whole.totals.Rows / whole.rows);
        }

        private long Total(OpenPart open)
        {
            Cursor Open(Column column) => new(((IColumnarFile)open.Reader).Batches(current.Place, open.Places[column.Index]));
            using Cursor? names = whole.source.IsKey(whole.group.Column.Index, current.Part, out string? key) ? null : Open(whole.group.Column);
            Cursor[] columns = Array.ConvertAll(whole.responses, response => Open(response.Column));
            Cursor?[] others = [.. whole.surveyed.Select((column, place) => IsConstant(column, keys[place]) ? null : Open(column))];
            Array.Fill(levels, names is null && current.Rows > 0 ? LevelOf(key ?? "") : LevelIndex.Missing);
            for (long done = 0; done < current.Rows;)
            {
                whole.table.Options.Cancellation.ThrowIfCancellationRequested();
                int count = (int)Math.Min(Math.Min(Batch, current.Rows - done), names?.Ready ?? Batch);
                Array.ForEach([.. columns, .. others], column => count = Math.Min(count, column?.Ready ?? count));
                if (names is not null)
                {
                    FindLevels(names.Take(count), names.Values);
                }

                if (running.Length < part.Levels.Count * columns.Length)
                {
                    Array.Resize(ref running, 2 * part.Levels.Count * columns.Length);
                }

                Array.Clear(isUnlabelled);
                for (int response = 0; response < columns.Length; response++)
                {
                    columns[response].Values.ToNumbers(columns[response].Take(count), numbers);
                    Add(response, count, current.RowsBefore + done);
                    if (response < surveyedValues.Length)
                    {
                        numbers.CopyTo(surveyedValues[response], 0);
                    }
                }

                for (int place = 0; place < others.Length; place++)
                {
                    if (others[place] is Cursor other)
                    {
                        keys[place].Find(other.Take(count), other.Values, ((IColumnarFile)open.Reader).HoldsNumbers(open.Places[whole.surveyed[place].Index]));
                    }
                }

                AddToSurvey(count);

                done += count;
            }

            Array.ForEach([.. columns, .. others], column => column?.Dispose());
            return current.Rows;
        }

        /// <summary>A column that comes from the name of a folder has one level in the whole part.</summary>
        private bool IsConstant(Column column, ParquetKeys own)
        {
            bool isKey = whole.source.IsKey(column.Index, current.Part, out string? level);
            Array.Fill(own.Keys, Core.Hashing.ofText(level));
            return isKey;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void AddToSurvey(int count)
        {
            for (int row = 0; part.Survey is { } survey && row < count; row++)
            {
                bool hasValue = false;
                for (int response = 0; response < surveyedValues.Length; response++)
                {
                    hasValue |= double.IsFinite(survey.Responses[response] = surveyedValues[response][row]);
                }

                for (int column = 0; column < keys.Length; column++)
                {
                    survey.Keys[column] = keys[column].Keys[row];
                }

                if (hasValue && levels[row] >= 0)
                {
                    part.AddToSurvey(levels[row]);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindLevels(ReadOnlySpan<int> codes, IStoredValues values)
        {
            bool isDictionary = values.IsDictionary;
            if (isDictionary && values != dictionary)
            {
                (dictionary, levelOfCode) = (values, new int[values.Count]);
                Array.Fill(levelOfCode, Unseen);
            }

            for (int row = 0; row < codes.Length; row++)
            {
                int code = codes[row];
                levels[row] = code < 0 ? LevelIndex.Missing
                    : !isDictionary ? LevelOf(values, code)
                    : levelOfCode[code] != Unseen ? levelOfCode[code]
                    : levelOfCode[code] = LevelOf(values, code);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int LevelOf(IStoredValues values, int code) =>
            values.IsText && byBytes.Find(values.Bytes(code), part) is not LevelIndex.Unusual and int level ? level : LevelOf(values[code]);

        private int LevelOf(object value)
        {
            // An array is equal only to itself.
            value = value is Array ? spelling.Of(value) : value;
            if (!byValue.TryGetValue(value, out int level))
            {
                ReadOnlySpan<char> text = CellText.Trim(spelling.Of(value));
                level = byValue[value] = text.Length > ReadLimits.LevelLength
                    ? throw Refusal.Limit($"characters in a level of {Quote(part.Factor)}", ReadLimits.LevelLength, Say($"Name another column with {Setting.Group}."))
                    : whole.group.Parse(text) is string name ? part.PlaceOf(name) : LevelIndex.Missing;
            }

            return level;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Add(int response, int count, long rowsBefore)
        {
            int width = whole.responses.Length;
            for (int row = 0; row < count; row++)
            {
                double value = numbers[row];
                if (double.IsFinite(value) && levels[row] >= 0)
                {
                    if (!extremes[response].Covers(value))
                    {
                        extremes[response].Widen(value);
                    }

                    ref Running sums = ref running[(levels[row] * width) + response];
                    sums.Origin = sums.Count++ == 0 ? value : sums.Origin;
                    double shifted = value - sums.Origin;
                    double deviation = shifted - sums.Offset;
                    sums.Offset += deviation * (1.0 / sums.Count);
                    sums.SumOfSquares += deviation * (shifted - sums.Offset);
                }
                else if (double.IsInfinity(value))
                {
                    throw NotFinite(response, rowsBefore + row + 1);
                }
                else if (!double.IsNaN(value) && !isUnlabelled[row])
                {
                    isUnlabelled[row] = true;
                    part.Unlabelled++;
                }
            }
        }

        private InferenceException NotFinite(int response, long row) =>
            Refusal.Data($"Row {Digits(row)}, column {Quote(whole.responses[response].Column.Name)}: an infinity is not a finite number. Correct the cell.");
    }
}
