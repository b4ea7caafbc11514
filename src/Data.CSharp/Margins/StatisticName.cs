using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>A label or a header such as "Total", "control mean" or "LSD (0.05)".</summary>
/// <param name="Statistics">What its numbers may be.</param>
/// <param name="IsPlain">Whether the word hardly means anything else. SD, N and Max name groups too.</param>
/// <param name="Subject">The letters and digits of the other words, such as a level's name; or empty.</param>
internal sealed record StatisticName(Statistic[] Statistics, bool IsPlain, string Subject)
{
    private const int LongestName = 80;

    private static readonly string[] Qualifiers = ["grand", "sub", "overall", "general", "group", "row", "column", "of", "the"];
    private static readonly Dictionary<string, StatisticName> Words = [];

    // The keys of the words, in an open-addressed table.
    private static readonly uint[] WordKeys = new uint[1024];

    static StatisticName()
    {
        Add("total totals subtotal grandtotal sum overall summe gesamt totale totaal итого всего 合计 合計", isPlain: true, Statistic.Sum, Statistic.Mean);
        Add("mean means average avg mittelwert moyenne promedio среднее 平均", isPlain: true, Statistic.Mean);
        Add("median", isPlain: true, Statistic.Median);
        Add("stdev stddev deviation", isPlain: true, Statistic.Deviation, Statistic.PopulationDeviation);
        Add("stderr", isPlain: true, Statistic.Error);
        Add("variance", isPlain: true, Statistic.Variance);
        Add("lsd hsd lsd005 lsd05 lsd001 lsd5 hsd005", isPlain: true);
        Add("all", isPlain: false, Statistic.Sum, Statistic.Mean);
        Add("sd std dev", isPlain: false, Statistic.Deviation, Statistic.PopulationDeviation);
        Add("se sem sed error", isPlain: false, Statistic.Error);
        Add("var", isPlain: false, Statistic.Variance);
        Add("cv rsd", isPlain: false, Statistic.Variation);
        Add("n count", isPlain: false, Statistic.Count);
        Add("min minimum", isPlain: false, Statistic.Least);
        Add("max maximum", isPlain: false, Statistic.Most);
        Add("ci cd", isPlain: false);
    }

    /// <summary>A quick test of whether the text has one of the words. Full stops do not end a word, as in S.D.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool MayBe(ReadOnlySpan<char> text)
    {
        if (text.Length is 0 or > LongestName || (char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1])))
        {
            return false;
        }

        uint key = 0;
        foreach (char character in text)
        {
            if (char.IsAsciiLetter(character) || (!char.IsAscii(character) && char.IsLetter(character)) || (key != 0 && char.IsAsciiDigit(character)))
            {
                key = Extended(key, character);
            }
            else if (key != 0 && character != '.')
            {
                if (WordKeys[SlotOf(key)] == key)
                {
                    return true;
                }

                key = 0;
            }
        }

        return key != 0 && WordKeys[SlotOf(key)] == key;
    }

    public static StatisticName? Of(string text)
    {
        List<string> words = !MayBe(text) || MissingValues.Usual.InNumbers(text) ? [] : [.. text.Split('(')[0].Split(' ', '_', '-', ':', '±').Select(CellText.Key).Where(word => word.Length > 0)];
        words.RemoveAll(word => words.Count > 1 && (Qualifiers.Contains(word) || word is "standard" or "std" or "st"));
        if (words.Count == 0 || (Words.GetValueOrDefault(words[0]) ?? Words.GetValueOrDefault(words[^1])) is not StatisticName name)
        {
            return null;
        }

        words.RemoveAt(Words.ContainsKey(words[0]) ? 0 : words.Count - 1);
        bool isDetail = words.TrueForAll(Words.ContainsKey) || (text.Contains('%') && words.TrueForAll(word => word.All(char.IsAsciiDigit)));
        return isDetail ? name : name with { Subject = string.Concat(words) };
    }

    public static bool IsTotal(string text) => Of(text) is { IsPlain: true, Subject: "", Statistics: [Statistic.Sum or Statistic.Mean, ..] };

    private static uint Extended(uint key, char letter) => (key * 1_000_003) + (char.IsAscii(letter) ? letter | 0x20u : char.ToLowerInvariant(letter));

    /// <summary>The slot that holds a key, or the empty one where it would go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint SlotOf(uint key)
    {
        uint slot = (key * 0x9E3779B1) >> 22;
        while (WordKeys[slot] != 0 && WordKeys[slot] != key)
        {
            slot = (slot + 1) % 1024;
        }

        return slot;
    }

    private static void Add(string words, bool isPlain, params Statistic[] statistics)
    {
        foreach (string word in words.Split(' '))
        {
            Words[word] = new(statistics, isPlain, "");
            uint key = 0;
            foreach (char letter in word)
            {
                key = Extended(key, letter);
            }

            WordKeys[SlotOf(key)] = key;
        }
    }
}
