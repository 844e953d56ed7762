using System.Collections.Concurrent;

namespace Logtiller.Events;

/// <summary>Events a second, by logger, over the last few seconds.</summary>
internal sealed class Rates
{
    private const int Seconds = 5;
    private readonly ConcurrentDictionary<string, Counter> counters = new();
    private readonly Counter root = new();
    private int size;

    public void Count(string? logger)
    {
        var counter = root;
        if (logger is not null && !counters.TryGetValue(logger, out counter))
        {
            if (Volatile.Read(ref size) >= Limits.TreeLoggers - 100 || logger.Length > Limits.LoggerNameLength) return;
            Interlocked.Increment(ref size);
            counter = counters.GetOrAdd(logger, new Counter());
        }
        counter.Add(1);
    }

    /// <summary>Idle loggers are left out.</summary>
    public List<JsonObject> Read() => counters
        .Select(entry => (Name: (string?)entry.Key, Rate: entry.Value.Rate()))
        .Append((Name: null, Rate: root.Rate()))
        .Where(logger => logger.Rate > 0)
        .Select(logger => new JsonObject { ["name"] = logger.Name, ["rate"] = logger.Rate })
        .ToList();

    private sealed class Counter
    {
        private readonly int[] bySecond = new int[Seconds];
        private long second;

        public void Add(int events)
        {
            lock (bySecond)
            {
                long now = Clock.Monotonic / 1000;
                for (second = Math.Max(second, now - Seconds); second < now;) bySecond[++second % Seconds] = 0;
                bySecond[now % Seconds] += events;
            }
        }

        public double Rate()
        {
            Add(0);
            return bySecond.Sum() / (Seconds - 1 + (Clock.Monotonic % 1000 / 1000.0));
        }
    }
}
