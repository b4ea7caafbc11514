using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace Inference.Data.Columnar;

/// <summary>One flat column of a row group, decoded a page at a time. Threads may share the file.</summary>
internal sealed class ColumnPages(Stream file, ColumnMetaData chunk, ColumnType type) : IColumnBatches
{
    private const int Batch = 4096;
    private const int LengthBytes = 4;

    private readonly int[] codes = new int[Math.Clamp(chunk.NumValues, 1, Batch)];
    private long position = chunk.DictionaryPageOffset is long first and > 0 && (first < chunk.DataPageOffset || chunk.DataPageOffset == 0) ? first : chunk.DataPageOffset;
    private long rowsRead;
    private byte[] packed = [];
    private byte[] unpacked = [];
    private int[] starts = [];
    private int[]? presence;
    private StoredValues? dictionary;
    private Runs? levels;
    private Runs? indices;
    private int nextPlain;
    private int left;

    /// <summary>The fields of a page's header, by their ids in the format.</summary>
    private enum Field
    {
        Kind = 1,
        Size = 2,
        StoredSize = 3,
        Checksum = 4,
        Rows = 501,
        Encoding = 502,
        LevelEncoding = 503,
        Entries = 701,
        RowsV2 = 801,
        EncodingV2 = 804,
        LevelBytesV2 = 805,
        RepetitionBytesV2 = 806,
        IsPackedV2 = 807,
    }

    public IStoredValues Values { get; private set; } = null!;

    public ReadOnlyMemory<int> Next()
    {
        while (left == 0)
        {
            ReadPage();
        }

        Span<int> batch = codes.AsSpan(0, Math.Min(left, codes.Length));
        left -= batch.Length;
        if (levels is null || levels.TrySkip(1, batch.Length))
        {
            ReadCodes(batch);
        }
        else
        {
            ReadAmongNulls(batch);
        }

        return codes.AsMemory(0, batch.Length);
    }

    public void Dispose()
    {
        Resize(ref packed, 0);
        Resize(ref unpacked, 0);
        Resize(ref starts, 0);
    }

    private static void Resize<T>(ref T[] buffer, int size)
    {
        if (size == 0 || buffer.Length < size)
        {
            ArrayPool<T>.Shared.Return(buffer);
            buffer = ArrayPool<T>.Shared.Rent(size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCodes(Span<int> batch)
    {
        indices?.Read(batch);
        (int next, int count, bool isPlain) = (nextPlain, Values.Count, indices is null);
        foreach (ref int code in batch)
        {
            code = isPlain ? next++ : code;
            if (code >= count)
            {
                throw Damaged("has fewer values than it needs");
            }
        }

        nextPlain = next;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadAmongNulls(Span<int> batch)
    {
        Span<int> isPresent = (presence ??= new int[codes.Length]).AsSpan(0, batch.Length);
        levels!.Read(isPresent);
        int present = 0;
        foreach (int level in isPresent)
        {
            present += level <= 1 ? level : throw Damaged("has an impossible definition level");
        }

        ReadCodes(batch[..present]);
        for (int row = batch.Length - 1; row >= 0; row--)
        {
            batch[row] = isPresent[row] == 1 ? batch[--present] : -1;
        }
    }

    private void ReadPage()
    {
        Dictionary<int, long> header = Load(out ArraySegment<byte> stored);
        int Get(Field field, int otherwise = -1) => checked((int)header.GetValueOrDefault((int)field, otherwise));
        switch ((PageType)Get(Field.Kind))
        {
            case PageType.DICTIONARY_PAGE:
                ReadOnlyMemory<byte> entries = Encodings.ToPlain(Encoding.PLAIN, Unpack(stored, Get(Field.Size)).ToArray(), type, Get(Field.Entries));
                dictionary = new StoredValues(type, entries, Get(Field.Entries), isDictionary: true, size => new int[size]);
                break;
            case PageType.DATA_PAGE when type.IsOptional && (Encoding)Get(Field.LevelEncoding) != Encoding.RLE:
                throw Encodings.Unsupported(type, $"nulls in the encoding {(Encoding)Get(Field.LevelEncoding)}");
            case PageType.DATA_PAGE:
                ReadOnlyMemory<byte> page = Unpack(stored, Get(Field.Size));
                int end = type.IsOptional ? LengthBytes + BinaryPrimitives.ReadInt32LittleEndian(page.Span) : 0;
                Start(Get(Field.Rows), (Encoding)Get(Field.Encoding), page[Math.Min(LengthBytes, end)..end], page[end..]);
                break;
            case PageType.DATA_PAGE_V2:
                int start = Get(Field.RepetitionBytesV2) + Get(Field.LevelBytesV2);
                ReadOnlyMemory<byte> values = Get(Field.IsPackedV2, 1) == 1 ? Unpack(stored[start..], Get(Field.Size) - start) : stored[start..];
                Start(Get(Field.RowsV2), (Encoding)Get(Field.EncodingV2), stored[Get(Field.RepetitionBytesV2)..start], values);
                break;
        }
    }

    private Dictionary<int, long> Load(out ArraySegment<byte> stored)
    {
        Dictionary<int, long> header;
        lock (file)
        {
            file.Position = rowsRead < chunk.NumValues ? position : throw Damaged("is missing");
            header = new ThriftReader(file).ReadIntegerFields();
            long size = header.GetValueOrDefault((int)Field.StoredSize, -1);
            Resize(ref packed, size >= 0 && size <= file.Length - file.Position ? checked((int)size) : throw Damaged("has an impossible size"));
            file.ReadExactly(stored = new(packed, 0, (int)size));
            position = file.Position;
        }

        return header.TryGetValue((int)Field.Checksum, out long checksum) && System.IO.Hashing.Crc32.HashToUInt32(stored) != (uint)checksum ? throw Damaged("does not match its checksum") : header;
    }

    private ReadOnlyMemory<byte> Unpack(ArraySegment<byte> stored, int size)
    {
        if (chunk.Codec == CompressionCodec.UNCOMPRESSED)
        {
            return stored;
        }

        Resize(ref unpacked, size);
        Codecs.Unpack(chunk.Codec, stored, unpacked.AsSpan(0, size), type);
        return unpacked.AsMemory(0, size);
    }

    private void Start(int rows, Encoding encoding, ReadOnlyMemory<byte> nulls, ReadOnlyMemory<byte> values)
    {
        (left, nextPlain) = (rows >= 0 && (rowsRead += rows) <= chunk.NumValues ? rows : throw Damaged("has an impossible number of rows"), 0);
        levels = type.IsOptional ? new Runs(nulls, 1) : null;
        (indices, Values) = encoding switch
        {
            // A page of nulls alone may have no dictionary.
            Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY when !values.IsEmpty =>
                (new Runs(values[1..], values.Span[0]), dictionary ?? new StoredValues(type, default, 0, isDictionary: true, size => new int[size])),
            Encoding.RLE when type.Stored == Physical.BOOLEAN && !values.IsEmpty =>
                (new Runs(values[LengthBytes..], 1), new StoredValues(type, new byte[] { 0, 1 }, 2, isDictionary: true, Starts)),
            _ => ((Runs?)null, new StoredValues(type, Encodings.ToPlain(encoding, values, type, rows), rows, isDictionary: false, Starts)),
        };
    }

    private int[] Starts(int size)
    {
        Resize(ref starts, size);
        return starts;
    }

    private InvalidDataException Damaged(string how) => new($"a page of the column '{type.Name}' {how}.");
}
