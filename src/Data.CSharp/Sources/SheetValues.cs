using System.Globalization;
using ExcelDataReader;

namespace Inference.Data;

/// <summary>A number that a sheet shows with a percent sign.</summary>
internal sealed record Percentage(double Share) : IFormattable
{
    // Moving the point in the text keeps 0.1981 from becoming 19.810000000000002.
    public string ToString(string? format, IFormatProvider? formatProvider) =>
        (Share.ToString(CultureInfo.InvariantCulture) is var text && text.Contains('E') ? 100 * Share : double.Parse(text + "e2", CultureInfo.InvariantCulture))
            .ToString(CultureInfo.InvariantCulture) + "%";
}

/// <summary>The values whose meaning lies in the format of their cell.</summary>
internal static class SheetValues
{
    public static object? AsShown(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        double share when Codes(reader, column, '%') => new Percentage(share),
        DateTime moment when moment.Year <= 1904 && !Codes(reader, column, 'y') && !Codes(reader, column, 'd') && (Codes(reader, column, 'h') || Codes(reader, column, 's')) =>
            Clock(moment - (moment.Year == 1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, moment.Day == 30 && moment.Year == 1899 ? 30 : 31)), Codes(reader, column, 's')),
        TimeSpan span when span >= TimeSpan.Zero => Clock(span, Codes(reader, column, 's')),
        var value => value,
    };

    /// <summary>The hours go on past 24, where a clock would make one level of 0 and 24.</summary>
    public static string Clock(TimeSpan time, bool withSeconds) =>
        ((long)time.TotalHours).ToString("00", CultureInfo.InvariantCulture)
        + (DateTime.MinValue + time.Duration()).ToString(withSeconds || time.Ticks % TimeSpan.TicksPerMinute != 0 ? ":mm:ss.FFFFFFF" : ":mm", CultureInfo.InvariantCulture);

    /// <summary>Whether the cell's format has a code, outside its quoted, escaped and bracketed parts.</summary>
    private static bool Codes(IExcelDataReader reader, int column, char code)
    {
        string format = reader.GetNumberFormatString(column) ?? "";
        for (int at = 0; at < format.Length; at++)
        {
            if (format[at] is '"' or '[')
            {
                at = format.IndexOf(format[at] == '[' ? ']' : '"', at + 1) is >= 0 and int end ? end : format.Length;
            }
            else if (format[at] is '\\' or '_' or '*')
            {
                at++;
            }
            else if (char.ToLowerInvariant(format[at]) == code)
            {
                return true;
            }
        }

        return false;
    }
}
