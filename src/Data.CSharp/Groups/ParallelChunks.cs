using System.Runtime.ExceptionServices;

namespace Inference.Data;

/// <summary>
/// Works on chunks in parallel and merges them in the file's order, so that threads change no result.
/// </summary>
internal sealed class ParallelChunks(Func<ParallelChunks.IWorker> createWorker)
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
        /// <summary>Takes the next chunk, while no other worker does. False at the end.</summary>
        bool Take();

        void Total();

        void Merge();
    }

    public void Run(int? maxThreads)
    {
        // A spare thread keeps the cores busy while another waits for its turn.
        int cores = Environment.ProcessorCount;
        var helpers = new Thread[Math.Min(maxThreads ?? (cores > 1 ? cores + 1 : 1), MostThreads) - 1];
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
        IWorker? worker = null;
        while (failure is null)
        {
            long turn = 0;
            try
            {
                lock (reading)
                {
                    turn = taken++;
                    worker ??= createWorker();
                    if (!worker.Take())
                    {
                        return;
                    }
                }

                worker.Total();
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
