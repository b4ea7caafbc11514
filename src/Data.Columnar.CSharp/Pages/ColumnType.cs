using System.Numerics;
using Parquet.Meta;
using static System.Buffers.Binary.BinaryPrimitives;
using Physical = Parquet.Meta.Type;

namespace Inference.Data.Columnar;

/// <summary>What the stored bytes of a column mean.</summary>
internal sealed class ColumnType
{
    private const long JulianDayOfEpoch = 2_440_588;
    private const long NanosecondsPerTick = 100;

    private readonly Meaning meaning;
    private readonly long nanosecondsPerUnit;

    public ColumnType(SchemaElement element)
    {
        (Name, Stored, IsOptional) = (element.Name, element.Type!.Value, element.RepetitionType != FieldRepetitionType.REQUIRED);
        (LogicalType? logical, ConvertedType? converted) = (element.LogicalType, element.ConvertedType);
        Width = Stored switch
        {
            Physical.BOOLEAN => 1,
            Physical.INT32 or Physical.FLOAT => 4,
            Physical.INT64 or Physical.DOUBLE => 8,
            Physical.INT96 => 12,
            Physical.FIXED_LEN_BYTE_ARRAY => element.TypeLength ?? 0,
            _ => 0,
        };
        bool isBytes = Stored is Physical.BYTE_ARRAY or Physical.FIXED_LEN_BYTE_ARRAY;
        meaning = logical?.DECIMAL is not null || converted == ConvertedType.DECIMAL ? Meaning.Decimal
            : logical?.DATE is not null || converted == ConvertedType.DATE ? Meaning.Date
            : logical?.TIME is not null || converted is ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS ? Meaning.Time
            : logical?.TIMESTAMP is not null || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS || Stored == Physical.INT96 ? Meaning.Moment
            : logical?.INTEGER is { IsSigned: false } || converted is ConvertedType.UINT_32 or ConvertedType.UINT_64 ? Meaning.Unsigned
            : logical?.UUID is not null ? Meaning.Guid
            : isBytes && (logical?.STRING is not null || converted is ConvertedType.UTF8 or ConvertedType.ENUM or ConvertedType.JSON) ? Meaning.Text
            : logical?.FLOAT16 is not null ? Meaning.Half
            : isBytes ? Meaning.Bytes
            : Meaning.Plain;
        Scale = meaning == Meaning.Decimal ? logical?.DECIMAL?.Scale ?? element.Scale ?? 0 : 0;
        TimeUnit? unit = logical?.TIME?.Unit ?? logical?.TIMESTAMP?.Unit;
        nanosecondsPerUnit = unit?.NANOS is not null ? 1 : unit?.MILLIS is not null || converted is ConvertedType.TIME_MILLIS or ConvertedType.TIMESTAMP_MILLIS ? 1_000_000 : 1_000;
        IsNumber = (meaning == Meaning.Plain && Stored != Physical.BOOLEAN) || (meaning == Meaning.Decimal && !isBytes && Scale is >= 0 and <= 18);
    }

    private enum Meaning
    {
        Plain,
        Unsigned,
        Decimal,
        Half,
        Date,
        Time,
        Moment,
        Guid,
        Text,
        Bytes,
    }

    public string Name { get; }

    public Physical Stored { get; }

    public bool IsOptional { get; }

    /// <summary>The bytes of a value, or 0 where they vary.</summary>
    public int Width { get; }

    /// <summary>The decimal places of a number that is stored as an integer.</summary>
    public int Scale { get; }

    /// <summary>Whether the values are stored as signed integers or floating point, and mean numbers.</summary>
    public bool IsNumber { get; }

    public bool IsText => meaning == Meaning.Text;

    /// <summary>The class of the values, as that of a zero.</summary>
    public System.Type ClrType => meaning is Meaning.Decimal or Meaning.Date or Meaning.Moment ? typeof(object) : Decode(new byte[Width]).GetType();

    public object Decode(ReadOnlySpan<byte> bytes) => meaning switch
    {
        Meaning.Text => System.Text.Encoding.UTF8.GetString(bytes),
        Meaning.Bytes => bytes.ToArray(),
        Meaning.Guid => new Guid(bytes, bigEndian: true),
        Meaning.Half => (double)ReadHalfLittleEndian(bytes),
        Meaning.Unsigned => Width == 4 ? (long)ReadUInt32LittleEndian(bytes) : (object)(decimal)ReadUInt64LittleEndian(bytes),
        Meaning.Decimal => ToDecimal(new BigInteger(bytes, isBigEndian: Stored is not (Physical.INT32 or Physical.INT64))),
        Meaning.Date => SinceEpoch((Int128)Integer(bytes) * TimeSpan.TicksPerDay),
        Meaning.Time => TimeSpan.FromTicks(Integer(bytes) * nanosecondsPerUnit / NanosecondsPerTick) is var time && time.Ticks is >= 0 and < TimeSpan.TicksPerDay ? TimeOnly.FromTimeSpan(time) : (object)time,
        Meaning.Moment when Stored == Physical.INT96 =>
            SinceEpoch(((Int128)(ReadInt32LittleEndian(bytes[8..]) - JulianDayOfEpoch) * TimeSpan.TicksPerDay) + (ReadInt64LittleEndian(bytes) / NanosecondsPerTick)),
        Meaning.Moment => SinceEpoch((Int128)Integer(bytes) * nanosecondsPerUnit / NanosecondsPerTick),
        _ => Stored switch
        {
            Physical.BOOLEAN => bytes[0] != 0,
            Physical.INT32 => ReadInt32LittleEndian(bytes),
            Physical.INT64 => ReadInt64LittleEndian(bytes),
            Physical.FLOAT => ReadSingleLittleEndian(bytes),
            _ => (object)ReadDoubleLittleEndian(bytes),
        },
    };

    private static long Integer(ReadOnlySpan<byte> bytes) => bytes.Length == 4 ? ReadInt32LittleEndian(bytes) : ReadInt64LittleEndian(bytes);

    /// <summary>Databases store "infinity" as a date far outside the calendar.</summary>
    private static object SinceEpoch(Int128 ticks) =>
        ticks + DateTime.UnixEpoch.Ticks is var total && total >= 0 && total <= DateTime.MaxValue.Ticks
            ? new DateTime((long)total, DateTimeKind.Utc)
            : $"day {((long)(ticks / TimeSpan.TicksPerDay)).ToString(System.Globalization.CultureInfo.InvariantCulture)} from 1970";

    private object ToDecimal(BigInteger unscaled)
    {
        var exact = new WideDecimal(unscaled, Scale is >= 0 and <= 1_000 ? Scale : throw new InvalidDataException($"the column '{Name}' has an impossible scale."));
        return unscaled.GetBitLength() <= 90 && Scale <= 28 ? decimal.Parse(exact.ToString(null, null), System.Globalization.CultureInfo.InvariantCulture) : exact;
    }
}
