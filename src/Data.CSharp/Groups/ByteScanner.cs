using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Unicode;

namespace Inference.Data;

/// <summary>
/// Totals a chunk of regular rows straight from its bytes. It declines a chunk with anything unusual, and the general
/// parser then reads that chunk and words any error.
/// </summary>
internal sealed class ByteScanner
{
    private const int Unused = -1;
    private const int Group = -2;
    private const int FirstSurveyed = -3;
    private const int LongestNumber = 80;
    private const int HarmlessKept = 1024;

    private readonly byte delimiter;
    private readonly int[] roles;
    private readonly NumberColumn[] responses;
    private readonly int[] plainMarks;
    private readonly LevelIndex levels;
    private readonly DecimalNumber[] values;
    private readonly bool[] present;
    private readonly ScannedExtremes extremes;
    private readonly SummaryRows? summaries;
    private readonly bool quotesText;
    private readonly char[] characters = new char[LongestNumber];

    // The keys of some cells that are known to name no statistic.
    private readonly ulong[] harmless = new ulong[HarmlessKept];

    public ByteScanner(Table table, LevelColumn group, NumberColumn[] responses, List<Column> surveyed)
    {
        delimiter = (byte)table.Source.Delimiter!.Value;
        this.responses = responses;
        levels = new LevelIndex(group, table.Summaries);
        values = new DecimalNumber[responses.Length];
        present = new bool[responses.Length];
        extremes = new ScannedExtremes(responses);
        (summaries, quotesText) = (table.Summaries, table.Source.QuotesText);
        plainMarks = new int[responses.Length];
        roles = new int[table.Width];
        Array.Fill(roles, Unused);
        roles[group.Column.Index] = Group;
        for (int place = 0; place < surveyed.Count; place++)
        {
            roles[surveyed[place].Index] = FirstSurveyed - place;
        }

        for (int response = 0; response < responses.Length; response++)
        {
            roles[responses[response].Column.Index] = response;
            int mark =
                responses[response].Mark switch { DecimalMark.Comma => ',', DecimalMark.Unknown => -1, _ => '.' };
            plainMarks[response] = mark == delimiter ? -1 : mark;
        }
    }

    /// <summary>The place of a column among the responses.</summary>
    public int ResponseIn(int column) => roles[column];

    /// <summary>The text must end with a line end. After a false result the totals must be cleared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryTotal(ReadOnlySpan<byte> text, GroupTotals totals)
    {
        // Levels and numbers are decoded, but nothing else would check the other columns.
        bool isSpaced = delimiter == ' ';
        if (delimiter == '-' || (isSpaced && text.Contains((byte)'\t')) || (this.roles.Length > responses.Length + 1 && !Utf8.IsValid(text)))
        {
            return false;
        }

        levels.Clear();
        bool arePlain = !responses[0].Missing.HasCodes && !Array.Exists(responses, response => response.Column.IsPercent);
        Core.Survey? survey = totals.Survey;

        // As locals, the arrays and their lengths stay in registers.
        (int[] roles, DecimalNumber[] values, bool[] present) = (this.roles, this.values, this.present);
        bool isTwoColumns = arePlain && roles is [Group, 0] && survey is null && !totals.KeepsValues && !quotesText && !isSpaced;
        long rows = 0;
        for (int at = 0; at < text.Length;)
        {
            if (isTwoColumns)
            {
                at = TotalPlainRows(text, at, totals, ref rows);
            }

            if (text[at] <= '#')
            {
                if (text[at] == '#')
                {
                    return false;
                }

                if (Quoting.IsLineEnd(text[at]))
                {
                    at++;
                    continue;
                }
            }

            int level = LevelIndex.Missing;
            for (int column = 0; column < roles.Length; column++, at++)
            {
                int role = roles[column];
                int start = at;
                if (role >= 0 && arePlain && TryReadPlainNumber(text, ref at, plainMarks[role], out values[role]))
                {
                    present[role] = true;
                    extremes.Add(role, values[role]);
                }
                else if (!TryReadField(text, ref at, out ReadOnlySpan<byte> field))
                {
                    return false;
                }
                else if (role == Group)
                {
                    level = quotesText && at - start == 2 && field is [(byte)'N', (byte)'A'] ? LevelIndex.Missing : levels.Find(field, totals);
                }
                else if (role >= 0 ? !TryReadNumber(field, role) : MayNameStatistic(field, column))
                {
                    return false;
                }
                else if (role <= FirstSurveyed)
                {
                    survey!.Keys[FirstSurveyed - role] = LeftOutColumns.KeyOf(field);
                }

                if ((column == roles.Length - 1 ? !Quoting.IsLineEnd(text[at]) : text[at] != delimiter)
                    || (isSpaced && at == start))
                {
                    return false;
                }
            }

            rows++;
            totals.Line++;
            if (level >= 0)
            {
                for (int response = 0; response < present.Length; response++)
                {
                    if (present[response])
                    {
                        totals.Add(level, response, values[response]);
                    }
                }

                if (survey is not null)
                {
                    AddToSurvey(totals, level);
                }
            }
            else if (level == LevelIndex.Missing && Array.IndexOf(present, true) >= 0)
            {
                totals.Unlabelled++;
            }
            else
            {
                // Whether such a row is blank or dropped depends on its other cells.
                return false;
            }
        }

        totals.Rows = rows;
        return true;
    }

    /// <summary>
    /// The commonest long file has a short level and then a number. This takes such rows for as long as their levels are known,
    /// and gives the start of the next row. It leaves the last few.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int TotalPlainRows(ReadOnlySpan<byte> text, int at, GroupTotals totals, ref long rows)
    {
        const ulong Ones = 0x0101010101010101;
        (ulong delimiters, int mark, int count) = (Ones * delimiter, plainMarks[0], 0);
        while (at < text.Length - LongestNumber)
        {
            ulong bytes = BinaryPrimitives.ReadUInt64LittleEndian(text[at..]);
            int bits = BitOperations.TrailingZeroCount(((bytes ^ delimiters) - Ones) & ~(bytes ^ delimiters) & (Ones << 7)) & ~7;
            int level = bits < 64 ? levels.FindShort((bytes & ((1UL << bits) - 1)) | (1UL << bits)) : LevelIndex.Unusual;
            int end = at + (bits >> 3) + 1;
            if (level < 0 || (byte)bytes is (byte)'#' or Quoting.Quote || !TryReadPlainNumber(text, ref end, mark, out DecimalNumber value)
                || text[end] == delimiter || end + 2 >= text.Length)
            {
                break;
            }

            extremes.Add(0, value);
            totals[level, 0].Add(value);
            (at, count) = (end + (text[end + 1] == '\n' ? 2 : 1), count + 1);
        }

        (rows, totals.Line) = (rows + count, totals.Line + count);
        return at;
    }

    /// <summary>Of the chunks that were totalled. Settle it in each chunk's turn.</summary>
    public ScannedExtremes Extremes => extremes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayNameStatistic(ReadOnlySpan<byte> field, int column) =>
        field is not ([] or [<= (byte)'9'] or [<= (byte)'9', .., >= (byte)'0' and <= (byte)'9']) && IsDoubtful(field, column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsDoubtful(ReadOnlySpan<byte> field, int column)
    {
        if (summaries is null || field.Length > LongestNumber)
        {
            return false;
        }

        ulong key = Core.Hashing.ofAscii(field) + (ulong)column;
        ref ulong known = ref harmless[key % HarmlessKept];
        if (known != key && summaries.IsDoubtful(column, CellText.Trim(characters.AsSpan(0, TextEncoding.Utf8.GetChars(field, characters)))))
        {
            return true;
        }

        known = key;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToSurvey(GroupTotals totals, int level)
    {
        double[] surveyed = totals.Survey!.Responses;
        for (int response = 0; response < surveyed.Length; response++)
        {
            surveyed[response] = present[response] ? values[response].ToDouble() : double.NaN;
        }

        if (present[0] || Array.IndexOf(present, true) >= 0)
        {
            totals.AddToSurvey(level);
        }
    }

    /// <summary>
    /// Appends a run of digits to the mantissa, and gives its length. Up to seven are read at once, with no branch on how many
    /// there are, which the processor could not predict (Lemire 2021).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, int start, ref long mantissa)
    {
        if (BinaryPrimitives.TryReadUInt64LittleEndian(text[start..], out ulong bytes))
        {
            bytes ^= 0x3030303030303030;
            int count = BitOperations.TrailingZeroCount(((bytes + 0x7676767676767676) | bytes) & 0x8080808080808080) >> 3;
            if (count < 8)
            {
                ulong pairs = ((bytes << 8 << (56 - (8 * count))) * ((10 << 8) + 1)) >> 8;
                ulong fours = ((pairs & 0x00FF00FF00FF00FF) * ((100 << 16) + 1)) >> 16;
                ulong value = ((fours & 0x0000FFFF0000FFFF) * ((10_000UL << 32) + 1)) >> 32;
                mantissa = (mantissa * DecimalNumber.WholePowers[count]) + (long)value;
                return count;
            }
        }

        int at = start;
        for (uint digit; (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            mantissa = (mantissa * 10) + digit;
        }

        return at - start;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadPlainNumber(ReadOnlySpan<byte> text, ref int position, int mark, out DecimalNumber number)
    {
        int negative = text[position] == '-' ? 1 : 0;
        int at = position + negative;
        long mantissa = 0;
        int digits = ReadDigits(text, at, ref mantissa);
        at += digits;
        int decimals = 0;
        if (text[at] == mark)
        {
            decimals = ReadDigits(text, ++at, ref mantissa);
            at += decimals;
        }

        number = new DecimalNumber(mantissa * (1 - (2 * negative)), mantissa == 0 ? 0 : -decimals);
        if (digits + decimals is 0 or > DecimalNumber.MantissaDigits
            || (text[at] != delimiter && !Quoting.IsLineEnd(text[at])))
        {
            return false;
        }

        position = at;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadField(ReadOnlySpan<byte> text, ref int position, out ReadOnlySpan<byte> field)
    {
        int start = position;
        int at = start;
        if (text[at] == Quoting.Quote)
        {
            // A doubled quote fails the caller's check for the end of the field.
            int length = text[++start..].IndexOf(Quoting.Quote);
            field = text.Slice(start, Math.Max(length, 0));
            position = start + length + 1;
            return length >= 0;
        }

        while (text[at] != delimiter
            && (text[at] > Quoting.Quote || !(Quoting.IsLineEnd(text[at]) || text[at] == Quoting.Quote)))
        {
            at++;
        }

        field = text[start..at];
        position = at;
        return true;
    }

    private bool TryReadNumber(ReadOnlySpan<byte> field, int response)
    {
        if (Utf8.ToUtf16(field, characters, out _, out int length, replaceInvalidSequences: false)
            != OperationStatus.Done)
        {
            return false;
        }

        ReadOnlySpan<char> text = CellText.Trim(characters.AsSpan(0, length));
        CellState state = responses[response].Parse(text, false, out values[response]);
        present[response] = state == CellState.Number;
        if (present[response])
        {
            extremes.Add(response, values[response], text);
        }

        return state != CellState.Invalid;
    }
}
