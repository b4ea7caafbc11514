using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>The moments of each response at each level, for a table or a part of one.</summary>
internal sealed class GroupTotals(string factor, int responses)
{
    private readonly Dictionary<string, int> places = [];
    private readonly List<ulong> keys = [];
    private Moments[] moments = [];
    private KeptValue[]? kept = [];
    private int keptCount;

    public string Factor => factor;

    /// <summary>The levels in order of first appearance.</summary>
    public List<string> Levels { get; } = [];

    public long Rows { get; set; }

    /// <summary>The rows that have a response but no level.</summary>
    public long Unlabelled { get; set; }

    /// <summary>How other columns lie across the levels, where any could matter. <see cref="Clear"/> starts another.</summary>
    public Core.Survey? Survey { get; set; }

    /// <summary>The number of the row whose values are being added.</summary>
    public int Line { get; set; }

    public bool KeepsValues => kept is not null;

    public ref Moments this[int level, int response] => ref moments[(level * responses) + response];

    public bool HasValues(string level) => Array.FindIndex(moments, places[level] * responses, responses, cell => cell.Count > 0) >= 0;

    public Tally OverLevels(int response)
    {
        Moments all = default;
        for (int level = 0; level < Levels.Count; level++)
        {
            all.Merge(this[level, response]);
        }

        return Tally.Of(all);
    }

    public int PlaceOf(string level)
    {
        if (!places.TryGetValue(level, out int place))
        {
            place = places[level] = Levels.Count;
            Levels.Add(level);
            keys.Add(Core.Hashing.ofText(level));
            ReadLimits.RequireLevels(Levels.Count, responses, factor);
            if (moments.Length < Levels.Count * responses)
            {
                var larger = new Moments[Math.Min(2 * Levels.Count * responses, ReadLimits.LevelsTimesResponses)];
                Array.Copy(moments, larger, moments.Length);
                moments = larger;
            }
        }

        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int level, int response, in DecimalNumber value)
    {
        int cell = (level * responses) + response;
        moments[cell].Add(value);
        if (kept is not null)
        {
            Keep(cell, Line, value);
        }
    }

    /// <summary>Adds the row whose keys and responses the survey has been given.</summary>
    public void AddToSurvey(int level)
    {
        Survey!.Levels[0] = Levels[level];
        Survey.Add(keys[level]);
    }

    public void ForgetValues() => kept = null;

    public void Clear()
    {
        Array.Clear(moments, 0, Levels.Count * responses);
        places.Clear();
        Levels.Clear();
        keys.Clear();
        Survey = Survey?.Fresh();
        Rows = Unlabelled = keptCount = Line = 0;
    }

    /// <summary>Adds the totals of the rows that come next, whose levels are as they were typed.</summary>
    public void Merge(GroupTotals next, LevelColumn spellings)
    {
        int[] mine = new int[next.Levels.Count];
        for (int level = 0; level < mine.Length; level++)
        {
            mine[level] = PlaceOf(spellings.LevelOf(next.Levels[level]));
            for (int response = 0; response < responses; response++)
            {
                this[mine[level], response].Merge(next[level, response]);
            }
        }

        kept = next.kept is null || keptCount + next.keptCount > ReadLimits.KeptValues ? null : kept;
        for (int place = 0; kept is not null && place < next.keptCount; place++)
        {
            ref KeptValue value = ref next.kept![place];
            Keep((mine[value.Cell / responses] * responses) + (value.Cell % responses), Line + value.Line, value.Number);
        }

        Survey?.Merge(next.Survey!);
        Line += next.Line;
        Rows += next.Rows;
        Unlabelled += next.Unlabelled;
    }

    /// <summary>By level and then response, the values less the double nearest to their origin.</summary>
    public double[][]? ShiftedValues() => KeptValues((value, origin) =>
    {
        origin.Split(out double remainder);
        return value.Number.Minus(origin) + remainder;
    });

    /// <summary>By level and then response, the values as they were read.</summary>
    public double[][]? Observations() => KeptValues((value, _) => value.Number.ToDouble());

    /// <summary>By level and then response, the row of each value. Null if the values did not come row by row.</summary>
    public int[][]? Lines() => Line > 0 ? KeptValues((value, _) => value.Line) : null;

    private T[][]? KeptValues<T>(Func<KeptValue, DecimalNumber, T> ofValueAndOrigin)
    {
        if (kept is null)
        {
            return null;
        }

        var values = new T[Levels.Count * responses][];
        int[] filled = new int[values.Length];
        for (int place = 0; place < keptCount; place++)
        {
            int cell = kept[place].Cell;
            values[cell] ??= new T[moments[cell].Count];
            values[cell][filled[cell]++] = ofValueAndOrigin(kept[place], moments[cell].Origin);
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(int cell, int line, in DecimalNumber value)
    {
        if (keptCount == ReadLimits.KeptValues)
        {
            kept = null;
            return;
        }

        if (keptCount == kept!.Length)
        {
            var larger = new KeptValue[Math.Clamp(8 * keptCount, 256, ReadLimits.KeptValues)];
            Array.Copy(kept, larger, keptCount);
            kept = larger;
        }

        kept[keptCount].Cell = cell;
        kept[keptCount].Line = line;
        kept[keptCount++].Number = value;
    }

    private struct KeptValue
    {
        public int Cell;
        public int Line;
        public DecimalNumber Number;
    }
}
