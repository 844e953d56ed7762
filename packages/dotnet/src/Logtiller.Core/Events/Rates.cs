using System.Collections.Concurrent;

namespace Logtiller.Events;

/// <summary>Events and disabled calls a second, by logger, over the last few seconds.</summary>
internal sealed class Rates
{
    private const int Seconds = 5;
    private readonly ConcurrentDictionary<string, LoggerRates> loggers = new();
    private readonly LoggerRates root = new();
    private int size;

    public void Count(string? logger) => Of(logger)?.Events.Add(1);

    /// <param name="logger">Whose calls they were.</param>
    /// <param name="level">Their level.</param>
    /// <param name="calls">How many since the last time.</param>
    /// <param name="guarded">Some were only questions whether the level is enabled, each of which may stand for several calls.</param>
    public void CountDisabled(string logger, NamedLevel level, int calls, bool guarded)
    {
        if (Of(logger) is not { } rates) return;
        LazyInitializer.EnsureInitialized(ref rates.Disabled)!.GetOrAdd(level.Name, _ => new Counter()).Add(calls);
        rates.Guarded |= guarded;
    }

    /// <summary>Idle loggers are left out.</summary>
    public List<JsonObject> Read() => [.. loggers.Select(entry => entry.Value.Describe(entry.Key)).Append(root.Describe(null)).OfType<JsonObject>()];

    private LoggerRates? Of(string? logger)
    {
        if (logger is null) return root;
        if (loggers.TryGetValue(logger, out var known)) return known;
        if (Volatile.Read(ref size) >= Limits.TreeLoggers - 100 || logger.Length > Limits.LoggerNameLength) return null;
        Interlocked.Increment(ref size);
        return loggers.GetOrAdd(logger, new LoggerRates());
    }

    private sealed class LoggerRates
    {
        public readonly Counter Events = new();
        public ConcurrentDictionary<string, Counter>? Disabled;
        public bool Guarded;

        public JsonObject? Describe(string? name)
        {
            var suppressed = new JsonObject();
            foreach (var level in Disabled ?? []) suppressed.With(level.Key, level.Value.Rate() is > 0 and var calls ? calls : null);
            double rate = Events.Rate();
            if (suppressed.Count == 0) return rate > 0 ? new JsonObject { ["name"] = name, ["rate"] = rate } : null;
            return new JsonObject { ["name"] = name, ["rate"] = rate, ["suppressed"] = suppressed }.With("guarded", Guarded ? true : null);
        }
    }

    private sealed class Counter
    {
        private readonly int[] bySecond = new int[Seconds];
        private long second;

        public void Add(int events)
        {
            long now = Clock.Monotonic / 1000;
            if (now > Volatile.Read(ref second)) Advance(now);
            Interlocked.Add(ref bySecond[now % Seconds], events);
        }

        public double Rate()
        {
            Add(0);
            return bySecond.Sum() / (Seconds - 1 + (Clock.Monotonic % 1000 / 1000.0));
        }

        private void Advance(long now)
        {
            lock (bySecond)
            {
                for (long next = Math.Max(second, now - Seconds) + 1; next <= now; next++) bySecond[next % Seconds] = 0;
                Volatile.Write(ref second, Math.Max(second, now));
            }
        }
    }
}
