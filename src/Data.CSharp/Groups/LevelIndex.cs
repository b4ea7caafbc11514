using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>Finds a level's place by its bytes, decoding each spelling once. An open-addressed hash table.</summary>
internal sealed class LevelIndex(LevelColumn column, SummaryRows? summaries = null)
{
    public const int Missing = -1;

    /// <summary>Too long, not text, or perhaps the label of a total.</summary>
    public const int Unusual = -2;

    private Entry[] entries = new Entry[1024];
    private int count;

    public void Clear()
    {
        Array.Clear(entries);
        count = 0;
    }

    /// <summary>The place of a known spelling of up to seven bytes, whose key is those bytes and then a 1. Negative if it is not at hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindShort(ulong key)
    {
        ref Entry entry = ref entries[FirstSlot(key)];
        return entry.Key == key && entry.Spelling!.Length < 8 ? entry.Place : Unusual;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ReadOnlySpan<byte> spelling, GroupTotals totals)
    {
        ulong key = 1;
        for (int at = spelling.Length - 1; at >= 0; at--)
        {
            key = ((key << 8) | spelling[at]) + ((key >> 56) * 0x9E3779B97F4A7C15);
        }

        for (int slot = FirstSlot(key); ; slot = (slot + 1) & (entries.Length - 1))
        {
            ref Entry entry = ref entries[slot];
            if (entry.Spelling is null)
            {
                return Add(spelling, key, totals);
            }

            if (entry.Key == key && entry.Spelling.Length == spelling.Length
                && (spelling.Length < 8 || spelling.SequenceEqual(entry.Spelling)))
            {
                return entry.Place;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstSlot(ulong key) => (int)(((key ^ (key >> 32)) * 0xD6E8FEB86659FD93) >> 40) & (entries.Length - 1);

    private int Add(ReadOnlySpan<byte> spelling, ulong key, GroupTotals totals)
    {
        if (spelling.Length > ReadLimits.LevelLength || !System.Text.Unicode.Utf8.IsValid(spelling))
        {
            return Unusual;
        }

        if (++count * 2 > entries.Length)
        {
            Entry[] old = entries;
            entries = new Entry[2 * old.Length];
            foreach (Entry entry in old)
            {
                if (entry.Spelling is not null)
                {
                    Insert(entry);
                }
            }
        }

        string? level = column.Parse(CellText.Trim(TextEncoding.Utf8.GetString(spelling)));
        int place = level is null ? Missing : summaries?.IsDoubtful(column.Column.Index, level) == true ? Unusual : totals.PlaceOf(level);
        Insert(new Entry(key, spelling.ToArray(), place));
        return place;
    }

    private void Insert(Entry entry)
    {
        int slot = FirstSlot(entry.Key);
        while (entries[slot].Spelling is not null)
        {
            slot = (slot + 1) & (entries.Length - 1);
        }

        entries[slot] = entry;
    }

    private readonly record struct Entry(ulong Key, byte[]? Spelling, int Place);
}
