namespace Logtiller.Statements;

/// <summary>Answers the request <c>statements</c>.</summary>
/// <param name="start">Of the time that is searched, in milliseconds since 1970.</param>
/// <param name="end">Likewise.</param>
/// <param name="completeSince">Before this only some events were kept, so rates leave that part out.</param>
internal sealed class StatementCounter(long start, long end, long completeSince)
{
    private const int MostStatements = 500;
    private const int MostTrendSteps = 32;
    private const int ExampleLength = 300;

    /// <param name="matches">Oldest first.</param>
    public JsonObject Count(IEnumerable<WireEvent> matches)
    {
        // A power of two, so that the trends of instances can be added.
        long trendMs = 1000;
        while ((end / trendMs) - (start / trendMs) >= MostTrendSteps) trendMs *= 2;
        int steps = (int)((end / trendMs) - (start / trendMs)) + 1;
        long trendStart = start / trendMs * trendMs;
        double seconds = Math.Max(1, (end - Math.Max(start, completeSince)) / 1000.0);

        var tally = new Tally<(string? Logger, string Level, string Text), Statement>(4 * MostStatements, () => new Statement(steps));
        var total = new Volume();
        foreach (var match in matches)
        {
            var statement = tally.Add((match.Logger, match.Level, match.Statement));
            statement.Newest = match;
            statement.Trend[Math.Max(0, Math.Min((match.Time - trendStart) / trendMs, steps - 1))]++;
            int bytes = SizeOf(match);
            total.Count++;
            total.Measure(match, bytes, completeSince);
            statement.Measure(match, bytes, completeSince);
        }

        var statements = new List<JsonObject>();
        foreach (var each in tally.Top(MostStatements))
        {
            var (logger, level, text) = each.Key;
            var described = each.Value.Describe(seconds)
                .With("id", StatementId.Of(logger, level, text).ToString())
                .With("level", level)
                .With("levelValue", each.Value.Newest!.LevelValue)
                .With("text", text)
                .With("example", each.Value.Newest.Message.Cut(ExampleLength))
                .With("trend", each.Value.Trend);
            described["logger"] = logger;
            statements.Add(described);
        }
        return new JsonObject { ["statements"] = statements, ["total"] = total.Describe(seconds), ["trendStart"] = trendStart, ["trendMs"] = trendMs };
    }

    /// <summary>About the size of the line that a JSON layout would write.</summary>
    private static int SizeOf(WireEvent match)
    {
        const int Frame = 70;
        int details = JsonWriter.Write(match.Properties).Length + (match.Error is null ? 0 : JsonWriter.Write(match.Error).Length);
        return Frame + match.Level.Length + (match.Logger?.Length ?? 0) + match.Message.Length + details;
    }

    private class Volume : Counted
    {
        private long bytes;
        private int consoleOnly;
        private int rated;
        private long writtenBytes;

        public void Measure(WireEvent match, int size, long completeSince)
        {
            bytes += size;
            if (match.ConsoleOnly) consoleOnly++;
            if (match.Time < completeSince) return;
            rated++;
            if (!match.ConsoleOnly) writtenBytes += size;
        }

        public JsonObject Describe(double seconds) => new()
        {
            ["count"] = Count,
            ["bytes"] = bytes,
            ["consoleOnly"] = consoleOnly,
            ["perSecond"] = rated / seconds,
            ["writtenBytesPerSecond"] = writtenBytes / seconds,
        };
    }

    private sealed class Statement(int steps) : Volume
    {
        public int[] Trend { get; } = new int[steps];

        public WireEvent? Newest { get; set; }
    }
}
