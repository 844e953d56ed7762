using System.Collections.Concurrent;

namespace Logtiller.Captures;

/// <summary>Events that triggers have yet to read. A thread of its own matches them, so a log call never waits for a query.</summary>
/// <param name="mostBytes">How much may wait.</param>
/// <param name="match">Called on that thread for each event and the recorder that waits for it.</param>
internal sealed class TriggerQueue(long mostBytes, Action<BufferedEvent, Override> match) : IDisposable
{
    // Triggers run unattended for days, so they rest four times as long as they work: at most a fifth of a core.
    private const int WorkMs = 2;
    private const int RestFactor = 4;
    private readonly ConcurrentQueue<(BufferedEvent Event, Override Recorder)> waiting = new();
    private readonly Signal arrived = new();
    private long bytes;
    private int started;
    private volatile bool stopped;

    public void Add(BufferedEvent added, Override recorder)
    {
        if (Interlocked.Read(ref bytes) >= mostBytes)
        {
            recorder.Trigger!.Miss();
            return;
        }
        waiting.Enqueue((added, recorder));
        if (Interlocked.Add(ref bytes, added.HeapBytes) > added.HeapBytes) return;
        if (Interlocked.Exchange(ref started, 1) == 0) Threads.Start("Logtiller triggers", Run);
        arrived.Raise();
    }

    public void Dispose()
    {
        stopped = true;
        arrived.Raise();
    }

    private void Run()
    {
        while (!stopped)
        {
            if (waiting.IsEmpty) arrived.Wait(1000);
            long start = Clock.Monotonic;
            while (Clock.Monotonic - start < WorkMs && waiting.TryDequeue(out var next))
            {
                Interlocked.Add(ref bytes, -next.Event.HeapBytes);
                try
                {
                    match(next.Event, next.Recorder);
                }
                catch (Exception cause)
                {
                    Faults.Report("A trigger could not read an event", cause);
                }
            }
            Thread.Sleep(RestFactor * (int)Math.Max(WorkMs, Math.Min(Clock.Monotonic - start, 250)));
        }
    }
}
