using Microsoft.Data.Analysis;

namespace Inference.Data.Columnar;

/// <summary>The rows of a data frame.</summary>
internal sealed class FrameRecords(DataFrame frame) : Records
{
    private long row = -1;

    public override int FieldCount => frame.Columns.Count;

    public override string GetName(int i) => frame.Columns[i].Name;

    public override Type GetFieldType(int i) => frame.Columns[i].DataType;

    public override object GetValue(int i) => frame.Columns[i][row] ?? DBNull.Value;

    public override bool Read() => ++row < frame.Rows.Count;
}
