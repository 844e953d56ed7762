namespace Logtiller.Queries;

/// <summary>One search request. It keeps only the best matches so far, so its memory follows the limit, not the buffer.</summary>
internal sealed class Search(JsonObject request)
{
    private const int MostBuckets = 10_000;
    private readonly int limit = (int)Math.Max(0, Math.Min(request.Required<double>("limit"), Limits.SearchResults));
    private readonly int direction = request.Flag("ascending") == true ? 1 : -1;
    private readonly long bucketMs = (long)(request.Number("histogramMs") ?? 0);
    private readonly SortedDictionary<long, JsonObject> buckets = [];
    private readonly List<WireEvent> found = [];

    /// <returns>The answer's <c>events</c>, <c>more</c> and <c>histogram</c>.</returns>
    public JsonObject Run(IEnumerable<WireEvent> matches)
    {
        foreach (var match in matches)
        {
            if (bucketMs > 0) Count(match);
            found.Add(match);
            if (found.Count > (2 * limit) + 1) KeepBest();
        }
        KeepBest();
        var sent = WireEvent.Fit(found, limit);
        var histogram = buckets.Select(bucket => new JsonObject { ["time"] = bucket.Key, ["counts"] = bucket.Value });
        return new JsonObject { ["events"] = sent.Select(each => each.ToJson()), ["more"] = found.Count > sent.Count }
            .With("histogram", bucketMs > 0 ? histogram : null);
    }

    /// <summary>One more than the limit, which tells whether there are more.</summary>
    private void KeepBest()
    {
        found.Sort((a, b) => direction * (a.Time, a.Seq).CompareTo((b.Time, b.Seq)));
        if (found.Count > limit + 1) found.RemoveRange(limit + 1, found.Count - limit - 1);
    }

    private void Count(WireEvent match)
    {
        long start = match.Time / bucketMs * bucketMs;
        if (!buckets.TryGetValue(start, out var counts))
        {
            if (buckets.Count >= MostBuckets) return;
            buckets[start] = counts = [];
        }
        counts[match.Level] = (counts.Number(match.Level) ?? 0) + 1;
    }
}
