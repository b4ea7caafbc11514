using System.Collections;
using Inference.Core;

namespace Inference.Data;

/// <summary>The rows of one response, read from the file as they are enumerated.</summary>
internal sealed class StreamedObservations(ModelRows rows, Reading reading) : IEnumerable<Observation>
{
    private bool isStarted;

    public IEnumerator<Observation> GetEnumerator()
    {
        if (isStarted)
        {
            throw new InvalidOperationException("The rows of a large file can be enumerated only once.");
        }

        isStarted = true;
        foreach (Observation row in ReadAhead.Of(Read()))
        {
            yield return row;
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private IEnumerable<Observation> Read()
    {
        using (reading)
        {
            using IEnumerator<double[]> records = rows.Records().GetEnumerator();
            Func<bool> advance = records.MoveNext;
            while (reading.Guard(advance))
            {
                double[] record = records.Current;
                if (!double.IsNaN(record[^2]))
                {
                    yield return rows.ToObservation(record, record[^2], record[^1]);
                }
            }
        }
    }
}
