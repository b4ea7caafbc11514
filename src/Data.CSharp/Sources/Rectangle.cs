using System.Globalization;

namespace Inference.Data;

/// <summary>A range of cells such as D2:F30. Columns count from 0, and rows from 1.</summary>
internal sealed record Rectangle(int Left, long Top, int Right, long Bottom)
{
    private const int Letters = 26;

    /// <summary>A corner without its row, as in D2:F or D:F, is at the edge of the sheet.</summary>
    public static Rectangle Parse(string text) =>
        text.Replace("$", "").ToUpperInvariant().Split(':', StringSplitOptions.TrimEntries) is [string first, string last]
        && Corner(first, 1) is (int left, long top) && Corner(last, long.MaxValue) is (int right, long bottom)
        && left <= right && top <= bottom
            ? new(left, top, right, bottom)
            : throw Refusal.Request($"{Setting.Cells} takes the top left and bottom right cells, as in D2:F30, but it has {Wording.Quote(text)}.");

    public override string ToString() =>
        $"{ColumnName(Left)}{Wording.Digits(Top)}:{ColumnName(Right)}{(Bottom == long.MaxValue ? "" : Wording.Digits(Bottom))}";

    private static string ColumnName(int column) =>
        (column < Letters ? "" : ColumnName((column / Letters) - 1)) + (char)('A' + (column % Letters));

    public static (int Column, long Row)? Corner(string text, long edge)
    {
        int letters = text.TakeWhile(char.IsAsciiLetterUpper).Count();
        long row = edge;
        return letters is >= 1 and <= 4
            && (letters == text.Length || (long.TryParse(text.AsSpan(letters), NumberStyles.None, CultureInfo.InvariantCulture, out row) && row >= 1))
            ? (text.Take(letters).Aggregate(0, (column, letter) => (column * Letters) + (letter - 'A') + 1) - 1, row)
            : null;
    }
}

/// <summary>The part of a source that lies in a rectangle. Rows keep their numbers.</summary>
internal sealed class RectangleRows(RowSource whole, Rectangle cells) : RowSource
{
    public override char? Delimiter => whole.Delimiter;

    public override bool QuotesText => whole.QuotesText;

    public override bool HidesColumn(int column) => whole.HidesColumn(cells.Left + column);

    public override bool IsTypedNumber(int column) => whole.IsTypedNumber(cells.Left + column);

    public override bool IsMergedCopy(int column) => whole.IsMergedCopy(cells.Left + column);

    public override bool MoveNext()
    {
        while (whole.Number < cells.Bottom && whole.MoveNext() && whole.Number <= cells.Bottom)
        {
            if (whole.Number >= cells.Top)
            {
                (Number, IsHidden, LineBreaks) = (whole.Number, whole.IsHidden, whole.LineBreaks);
                Count = Math.Max(Math.Min(whole.Count, cells.Right + 1) - cells.Left, 0);
                return true;
            }
        }

        return false;
    }

    protected override ReadOnlySpan<char> Cell(int column) => whole[cells.Left + column];
}
