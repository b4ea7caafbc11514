using System.Globalization;
using System.Runtime.CompilerServices;

namespace Inference;

/// <summary>Names the keys of one factor as they print, except that keys which differ never share a name.</summary>
internal sealed class LevelNames
{
    // Rows are read once and a name is final, so this many are held back to see which keys print alike.
    private const int RowsAhead = 20_000;

    private readonly Dictionary<Key, string> names = [];
    private readonly HashSet<string> taken = [];
    private readonly Dictionary<string, int> lastNumbers = [];
    private bool areKnownByText;

    /// <summary>The rows, with a name in place of each factor's key.</summary>
    public static IEnumerable<(string[] Levels, T Values)> Apply<T>(IEnumerable<(object?[] Keys, T Values)> rows, int factors)
    {
        LevelNames[] byFactor = [.. Enumerable.Range(0, factors).Select(_ => new LevelNames())];
        using IEnumerator<(Key[] Keys, T Values)> source = rows.Select(row => (Array.ConvertAll(row.Keys, Key.Of), row.Values)).GetEnumerator();
        List<(Key[] Keys, T Values)> first = [];
        while (first.Count < RowsAhead && source.MoveNext())
        {
            first.Add(source.Current);
        }

        for (int factor = 0; factor < factors; factor++)
        {
            byFactor[factor].Begin([.. first.Select(row => row.Keys[factor])]);
        }

        foreach ((Key[] keys, T values) in first)
        {
            yield return (NamesOf(keys, byFactor), values);
        }

        while (first.Count == RowsAhead && source.MoveNext())
        {
            yield return (NamesOf(source.Current.Keys, byFactor), source.Current.Values);
        }
    }

    private static string[] NamesOf(Key[] keys, LevelNames[] byFactor)
    {
        string[] levels = new string[keys.Length];
        for (int factor = 0; factor < keys.Length; factor++)
        {
            levels[factor] = byFactor[factor].NameOf(keys[factor]);
        }

        return levels;
    }

    private static string Print(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private static string InFull(object? value) => value switch
    {
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTime moment => moment.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset moment => moment.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF zzz", CultureInfo.InvariantCulture),
        ITuple tuple => $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(place => InFull(tuple[place])))})",
        _ => Print(value),
    };

    private void Begin(Key[] keys)
    {
        // Objects that are made afresh for each row, and have no equality of their own, would each be a level.
        Key[] distinct = [.. keys.Distinct()];
        areKnownByText = distinct.Length == keys.Length && keys.All(key => key.IsEqualOnlyToItself);
        Add(areKnownByText ? [] : distinct);
    }

    private string NameOf(Key key)
    {
        if (areKnownByText)
        {
            return key.Printed;
        }

        if (!names.TryGetValue(key, out string? name))
        {
            Add([key]);
            name = names[key];
        }

        return name;
    }

    /// <summary>Keys that print apart come first, so that no name made up for the others takes theirs.</summary>
    private void Add(IEnumerable<Key> keys)
    {
        foreach (Key[] alike in keys.GroupBy(key => key.Printed).Select(group => group.ToArray()).OrderBy(alike => alike.Length > 1))
        {
            string[] chosen = IfFree(alike, key => key.Printed)
                ?? IfFree(alike, key => InFull(key.Value))
                ?? IfFree(alike, key => $"{key.Printed} ({key.Value.GetType().Name})")
                ?? Array.ConvertAll(alike, Numbered);
            taken.UnionWith(chosen);
            foreach ((Key key, string name) in alike.Zip(chosen))
            {
                names[key] = name;
            }
        }
    }

    private string[]? IfFree(Key[] keys, Converter<Key, string> name)
    {
        string[] wanted = Array.ConvertAll(keys, name);
        return wanted.Distinct().Count() == keys.Length && !taken.Overlaps(wanted) ? wanted : null;
    }

    private string Numbered(Key key)
    {
        string name;
        do
        {
            int number = lastNumbers[key.Printed] = lastNumbers.GetValueOrDefault(key.Printed) + 1;
            name = $"{key.Printed} #{Print(number)}";
        }
        while (taken.Contains(name));
        return name;
    }

    /// <summary>One level: values that are equal and also print alike. So 1.0m and 1.00m are two.</summary>
    private readonly record struct Key(object Value, string Printed)
    {
        public bool IsEqualOnlyToItself => Value.GetHashCode() == RuntimeHelpers.GetHashCode(Value);

        public static Key Of(object? value) =>
            value is null
                ? throw new InferenceException(Core.InferenceError.NewInvalidData("A level is null. Leave that row out."))
                : new(value, Print(value));
    }
}
