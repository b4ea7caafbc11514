using System.Data;

namespace Inference.Data;

/// <summary>One Parquet file of a table, with the values of the key=value folders that it lies in.</summary>
internal sealed record ParquetPart(string Name, Func<Stream> Open, bool OwnsStream, string?[] Keys)
{
    public const string Kind = "Parquet";

    /// <summary>Turns whatever a decoder throws at damage into a refusal.</summary>
    public T Guard<T>(Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception thrown) when (Refusal.IsFromDecoder(thrown))
        {
            throw Refusal.Corrupt(Name, Kind, thrown);
        }
    }
}

/// <summary>A part that is being read.</summary>
internal sealed class OpenPart : IDisposable
{
    private readonly Stream stream;

    /// <param name="part">The file.</param>
    /// <param name="open">The decoder.</param>
    /// <param name="columns">The columns that it must have, in any order; null for the first part.</param>
    public OpenPart(ParquetPart part, Func<Stream, IDataReader> open, string[]? columns)
    {
        Part = part;
        stream = part.Open();
        try
        {
            Reader = part.Guard(() => open(stream));
            Names = [.. Enumerable.Range(0, Reader.FieldCount).Select(column => Reader.GetName(column) ?? "")];
            Columns = columns ??= Array.FindAll(Names, name => !part.OwnsStream || !IsPandasIndex(name));
            Places = columns.SequenceEqual(Names) ? [.. Enumerable.Range(0, Names.Length)] : Array.ConvertAll(columns, name => Array.IndexOf(Names, name));
            if (Places.Contains(-1) || Names.Except(columns).Any(name => !IsPandasIndex(name)))
            {
                throw Refusal.Data($"The files of a folder must have the same columns, but {part.Name} has {Wording.Listing(Names)} and the first has {Wording.Listing(columns)}.");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ParquetPart Part { get; }

    public IDataReader Reader { get; }

    public string[] Names { get; }

    /// <summary>The table's columns. Those of a folder leave out the index, which pandas stores only in some parts.</summary>
    public string[] Columns { get; }

    /// <summary>Where each of the table's columns is in this file.</summary>
    public int[] Places { get; }

    public double ShareRead => (double)stream.Position / stream.Length;

    public void Dispose()
    {
        Reader?.Dispose();
        if (Part.OwnsStream)
        {
            stream.Dispose();
        }
    }

    private static bool IsPandasIndex(string name) => name.StartsWith("__index_level_", StringComparison.Ordinal);
}
