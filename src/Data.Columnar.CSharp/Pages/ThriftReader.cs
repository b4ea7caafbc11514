namespace Inference.Data.Columnar;

/// <summary>As much of Thrift's compact protocol as a Parquet page header uses.</summary>
internal sealed class ThriftReader(Stream stream)
{
    private const int DeepestNesting = 8;

    private enum FieldType
    {
        True = 1,
        False = 2,
        Int16 = 4,
        Int32 = 5,
        Int64 = 6,
        Binary = 8,
        Struct = 12,
    }

    /// <summary>Reads a struct to its end, and returns its integers and truths by id. Field 2 of its struct 5 has the id 502.</summary>
    public Dictionary<int, long> ReadIntegerFields(int depth = 0)
    {
        Dictionary<int, long> fields = [];
        for (int id = 0, tag; (tag = ReadByte()) != 0;)
        {
            int step = tag >> 4;
            id = step > 0 ? id + step : (int)ReadSigned();
            switch ((FieldType)(tag & 0xF))
            {
                case FieldType.True or FieldType.False:
                    fields[id] = (FieldType)(tag & 0xF) == FieldType.True ? 1 : 0;
                    break;
                case FieldType.Int16 or FieldType.Int32 or FieldType.Int64:
                    fields[id] = ReadSigned();
                    break;
                case FieldType.Binary:
                    stream.Seek((uint)ReadUnsigned(), SeekOrigin.Current);
                    break;
                case FieldType.Struct when depth is > 0 and < DeepestNesting:
                    ReadIntegerFields(depth + 1);
                    break;
                case FieldType.Struct when depth == 0:
                    foreach (KeyValuePair<int, long> inner in ReadIntegerFields(depth + 1))
                    {
                        fields[(100 * id) + inner.Key] = inner.Value;
                    }

                    break;
                default:
                    throw new InvalidDataException("the header of a page is not valid.");
            }
        }

        return fields;
    }

    private int ReadByte() => stream.ReadByte() is >= 0 and int value ? value : throw new EndOfStreamException();

    private ulong ReadUnsigned()
    {
        ulong value = 0;
        for (int shift = 0, part = 0x80; part >= 0x80; shift += 7)
        {
            part = ReadByte();
            value |= (ulong)(part & 0x7F) << shift;
        }

        return value;
    }

    private long ReadSigned()
    {
        ulong zigzag = ReadUnsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }
}
