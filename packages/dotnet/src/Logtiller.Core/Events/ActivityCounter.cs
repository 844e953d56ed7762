namespace Logtiller.Events;

/// <summary>Counts the last minutes' events, and each logger's warnings and errors. It has no timer, and reads no event. Not thread-safe.</summary>
internal sealed class ActivityCounter(Func<long> now)
{
    private const int BucketMs = 30_000;
    private const int Buckets = 30;
    private const int MostLoggers = 1000;

    /// <summary>Oldest first, ending with the one that is filling.</summary>
    private readonly List<Bucket> buckets = [.. Enumerable.Range(0, Buckets).Select(_ => new Bucket())];
    private long start = now() / BucketMs * BucketMs;

    public void Count(BufferedEvent added)
    {
        // An event's time only says when to look at the clock, since it may come from another machine.
        if (added.Time < start || added.Time >= start + BucketMs) Advance();
        var bucket = buckets[Buckets - 1];
        bucket.Events++;
        if (added.LevelValue >= NamedLevel.Error.Value) bucket.Of(added.Logger).Errors++;
        else if (added.LevelValue >= NamedLevel.Warn.Value) bucket.Of(added.Logger).Warnings++;
    }

    public JsonObject Read(bool byLogger)
    {
        Advance();
        return new JsonObject
        {
            ["time"] = start,
            ["events"] = buckets.ConvertAll(bucket => bucket.Events),
            ["warnings"] = buckets.ConvertAll(bucket => bucket.Loggers.Sum(each => each.Warnings)),
            ["errors"] = buckets.ConvertAll(bucket => bucket.Loggers.Sum(each => each.Errors)),
        }
        .With("loggers", byLogger ? SumByLogger() : null);
    }

    private IEnumerable<JsonObject> SumByLogger()
    {
        var sums = new Bucket();
        // Newest first, so that the loggers that fit are those that are failing now.
        foreach (var each in Enumerable.Reverse(buckets).SelectMany(bucket => bucket.Loggers))
        {
            var sum = sums.Of(each.Name);
            (sum.Warnings, sum.Errors) = (sum.Warnings + each.Warnings, sum.Errors + each.Errors);
        }
        return sums.Loggers.Select(each => new JsonObject { ["name"] = each.Name, ["warnings"] = each.Warnings, ["errors"] = each.Errors });
    }

    /// <summary>When the clock steps back, the buckets keep their order and take new times.</summary>
    private void Advance()
    {
        long present = now() / BucketMs * BucketMs;
        for (long passed = Math.Min((present - start) / BucketMs, Buckets); passed > 0; passed--)
        {
            buckets.RemoveAt(0);
            buckets.Add(new Bucket());
        }
        start = present;
    }

    private sealed class Troubles(string? name)
    {
        public string? Name { get; } = name;
        public long Warnings { get; set; }
        public long Errors { get; set; }
    }

    private sealed class Bucket
    {
        private readonly Dictionary<string, Troubles> named = [];
        private Troubles? root;

        public long Events { get; set; }

        public IEnumerable<Troubles> Loggers => root is null ? named.Values : named.Values.Append(root);

        /// <summary>A logger past the limit counts against the root, so that memory is bounded and the sums still hold.</summary>
        public Troubles Of(string? logger)
        {
            if (logger is not null && named.TryGetValue(logger, out var known)) return known;
            return logger is null || named.Count >= MostLoggers - 1 ? root ??= new Troubles(null) : named[logger] = new Troubles(logger);
        }
    }
}
