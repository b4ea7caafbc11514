namespace Inference.Data;

/// <summary>Settles each column's decimal mark: as given, as its own numbers show, or as those of the other columns do.</summary>
internal sealed class DecimalMarks(List<Column> columns, char? delimiter, char? given)
{
    private readonly DecimalMark? shared = (Shows(columns, DecimalMark.Point), Shows(columns, DecimalMark.Comma)) switch
    {
        (true, true) => DecimalMark.Unknown,
        (true, false) => DecimalMark.Point,
        (false, true) => DecimalMark.Comma,
        _ => null,
    };

    public DecimalMark Of(Column column) =>
        given is not null ? (given == ',' ? DecimalMark.Comma : DecimalMark.Point)
        : column.Marks.Mark is DecimalMark own ? own

        // In a comma-separated file "1,2" may be a list or a name, which says little about 1.234 in another column.
        : delimiter == ',' ? (shared is DecimalMark.Comma ? DecimalMark.Unknown : shared ?? DecimalMark.PresumedPoint)
        : shared ?? (delimiter == ';' || column.Marks.SuggestsThousandsPoints ? DecimalMark.Unknown : DecimalMark.PresumedPoint);

    /// <summary>A count has no fraction, so the separator of 4,100 or 4.100 is one of thousands.</summary>
    public DecimalMark OfCounts(Column column)
    {
        bool HasFraction(char mark) => column.ValuesInOrder.Any(text => NumberText.TryParse(text, mark, out DecimalNumber number) && !double.IsInteger(number.ToDouble()));
        DecimalMark usual = Of(column);
        return usual is DecimalMark.Point or DecimalMark.Comma ? usual
            : column.Marks.ReadAsThousands(DecimalMark.Point) is not null && (usual == DecimalMark.PresumedPoint || HasFraction(',')) ? DecimalMark.Point
            : usual == DecimalMark.Unknown && column.Marks.ReadAsThousands(DecimalMark.Comma) is not null && HasFraction('.') ? DecimalMark.Comma
            : usual;
    }

    private static bool Shows(List<Column> columns, DecimalMark mark) => columns.Exists(column => column.IsNumeric && column.Marks.Mark == mark);
}
