using System.Runtime.InteropServices;
using Inference.Core;

namespace Inference.Data;

/// <summary>
/// Holds the records of a model so that each response can be read in turn. Full blocks go to a temporary file. Within a
/// block the variables come first and then each response, so that reading one response passes over the others.
/// </summary>
internal sealed class RecordSpool
{
    private const int BlockValues = 1 << 20;

    private readonly ModelRows rows;
    private readonly int variables;
    private readonly int capacity;
    private readonly double[] block;
    private readonly FileStream? file;
    private readonly long fullBlocks;
    private readonly int held;

    public RecordSpool(ModelRows rows)
    {
        this.rows = rows;
        variables = rows.Variables;
        int width = variables + (2 * rows.Remarks.Count);
        capacity = Math.Clamp(BlockValues / width, 1, 4096);
        block = new double[capacity * width];
        foreach (double[] record in rows.Records())
        {
            if (held == capacity)
            {
                file ??= ScratchFile.Create();
                ScratchFile.Append(file, MemoryMarshal.AsBytes(block.AsSpan()));
                fullBlocks++;
                held = 0;
            }

            Array.Copy(record, 0, block, held * variables, variables);
            for (int at = variables; at < width; at += 2)
            {
                block[(at * capacity) + (2 * held)] = record[at];
                block[(at * capacity) + (2 * held) + 1] = record[at + 1];
            }

            held++;
        }
    }

    public IEnumerable<Observation> Observations(int response, CancellationToken cancellation)
    {
        int room = fullBlocks > 0 ? capacity : held;
        double[] shared = new double[room * variables];
        double[] own = new double[room * 2];
        for (long place = 0; place <= fullBlocks; place++)
        {
            cancellation.ThrowIfCancellationRequested();
            Load(place, 0, shared);
            Load(place, (variables + (2 * response)) * capacity, own);
            for (int row = 0; row < (place < fullBlocks ? capacity : held); row++)
            {
                if (!double.IsNaN(own[2 * row]))
                {
                    yield return rows.ToObservation(shared.AsSpan(row * variables), own[2 * row], own[(2 * row) + 1]);
                }
            }
        }
    }

    /// <summary>The places of the records that have a response. Null if all have it, or they are more than a model keeps.</summary>
    public int[]? Lines(int response)
    {
        long count = (fullBlocks * capacity) + held;
        if (count > Limits.keptRows || rows.Remarks[response].Dropped == 0)
        {
            return null;
        }

        List<int> lines = [];
        double[] own = new double[2 * (fullBlocks > 0 ? capacity : held)];
        for (int line = 0; line < count; line++)
        {
            if (line % capacity == 0)
            {
                Load(line / capacity, (variables + (2 * response)) * capacity, own);
            }

            if (!double.IsNaN(own[2 * (line % capacity)]))
            {
                lines.Add(line);
            }
        }

        return [.. lines];
    }

    private void Load(long place, int start, double[] target)
    {
        if (place == fullBlocks)
        {
            Array.Copy(block, start, target, 0, target.Length);
            return;
        }

        lock (block)
        {
            file!.Position = ((place * block.Length) + start) * sizeof(double);
            file.ReadExactly(MemoryMarshal.AsBytes(target.AsSpan()));
        }
    }
}
