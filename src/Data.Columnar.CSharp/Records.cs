using System.Data;

namespace Inference.Data.Columnar;

/// <summary>The members of <see cref="IDataReader"/> that follow from names, types and values.</summary>
internal abstract class Records : IDataReader
{
    public abstract int FieldCount { get; }

    public int Depth => 0;

    public bool IsClosed { get; private set; }

    public int RecordsAffected => -1;

    public object this[int i] => GetValue(i);

    public object this[string name] => GetValue(GetOrdinal(name));

    public abstract string GetName(int i);

    public abstract Type GetFieldType(int i);

    public abstract object GetValue(int i);

    public abstract bool Read();

    public virtual void Close() => IsClosed = true;

    public void Dispose() => Close();

    public bool NextResult() => false;

    public DataTable? GetSchemaTable() => null;

    public string GetDataTypeName(int i) => GetFieldType(i).Name;

    public bool IsDBNull(int i) => GetValue(i) is DBNull;

    public int GetOrdinal(string name) =>
        Enumerable.Range(0, FieldCount).FirstOrDefault(i => GetName(i) == name, -1) is >= 0 and int found
            ? found
            : throw new IndexOutOfRangeException($"There is no column '{name}'.");

    public int GetValues(object[] values)
    {
        int count = Math.Min(values.Length, FieldCount);
        for (int i = 0; i < count; i++)
        {
            values[i] = GetValue(i);
        }

        return count;
    }

    public bool GetBoolean(int i) => (bool)GetValue(i);

    public byte GetByte(int i) => (byte)GetValue(i);

    public char GetChar(int i) => (char)GetValue(i);

    public DateTime GetDateTime(int i) => (DateTime)GetValue(i);

    public decimal GetDecimal(int i) => (decimal)GetValue(i);

    public double GetDouble(int i) => (double)GetValue(i);

    public float GetFloat(int i) => (float)GetValue(i);

    public Guid GetGuid(int i) => (Guid)GetValue(i);

    public short GetInt16(int i) => (short)GetValue(i);

    public int GetInt32(int i) => (int)GetValue(i);

    public long GetInt64(int i) => (long)GetValue(i);

    public string GetString(int i) => (string)GetValue(i);

    public IDataReader GetData(int i) => throw new NotSupportedException();

    public long GetBytes(int i, long fieldOffset, byte[]? buffer, int bufferoffset, int length) =>
        throw new NotSupportedException();

    public long GetChars(int i, long fieldoffset, char[]? buffer, int bufferoffset, int length) =>
        throw new NotSupportedException();
}
