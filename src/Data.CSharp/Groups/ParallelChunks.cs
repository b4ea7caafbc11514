using System.Runtime.ExceptionServices;

namespace Inference.Data;

/// <summary>
/// Works on chunks in parallel and merges them in the file's order, so that threads change no result.
/// </summary>
internal sealed class ParallelChunks(Chunker chunker, Func<ParallelChunks.IWorker> createWorker)
{
    // Past this, threads wait for the one that reads.
    private const int MostThreads = 16;

    private readonly object reading = new();
    private readonly object merging = new();
    private long taken;
    private long merged;
    private volatile ExceptionDispatchInfo? failure;

    public interface IWorker
    {
        void Total(Chunk chunk);

        void Merge();
    }

    public void Run(int? maxThreads)
    {
        var helpers = new Thread[Math.Min(maxThreads ?? Environment.ProcessorCount, MostThreads) - 1];
        for (int place = 0; place < helpers.Length; place++)
        {
            helpers[place] = new Thread(Work) { IsBackground = true };
            helpers[place].Start();
        }

        Work();
        Array.ForEach(helpers, helper => helper.Join());
        failure?.Throw();
    }

    private void Work()
    {
        var chunk = new Chunk();
        IWorker? worker = null;
        while (failure is null)
        {
            long turn = 0;
            try
            {
                lock (reading)
                {
                    turn = taken++;
                    if (!chunker.Next(chunk, Chunker.LargeChunk))
                    {
                        return;
                    }
                }

                worker ??= createWorker();
                worker.Total(chunk);
                InTurn(turn, worker.Merge);
            }
            catch (Exception thrown)
            {
                // Waiting for its turn makes the error reported the first in the file.
                InTurn(turn, () => failure = ExceptionDispatchInfo.Capture(thrown));
            }
        }
    }

    private void InTurn(long turn, Action action)
    {
        lock (merging)
        {
            while (merged != turn && failure is null)
            {
                Monitor.Wait(merging);
            }

            if (failure is null)
            {
                action();
                merged++;
            }

            Monitor.PulseAll(merging);
        }
    }
}
