namespace Logtiller.Queries;

/// <summary>Turns a parsed query into a test of one event.</summary>
/// <param name="instance">This instance's id.</param>
/// <param name="now">What <c>since:</c> counts back from.</param>
/// <param name="levelValue">The value that this application gives a level's name, if it has that level.</param>
internal sealed class QueryCompiler(string instance, long now, Func<string, int?> levelValue)
{
    /// <exception cref="NotSupportedException">It has a term that this agent cannot run.</exception>
    public Func<WireEvent, bool> Compile(JsonObject query)
    {
        switch (query.Text("type"))
        {
            case "and":
                var all = query.Items<JsonObject>("terms").Select(Compile).ToList();
                return candidate => all.TrueForAll(term => term(candidate));
            case "or":
                var any = query.Items<JsonObject>("terms").Select(Compile).ToList();
                return candidate => any.Exists(term => term(candidate));
            case "not":
                var negated = Compile(query.Required<JsonObject>("term"));
                return candidate => !negated(candidate);
            case "text":
                return InTexts(Caseless.Finder(query.Required<string>("text")));
            case "regex":
                return InTexts(LinearRegex.Finder(query.Required<string>("pattern"), query.Flag("ignoreCase") == true));
            case "level":
                double bound = levelValue(query.Required<string>("name")) ?? query.Required<double>("value");
                string op = query.Required<string>("op");
                return candidate => PropertyTerm.Satisfies(((double)candidate.LevelValue).CompareTo(bound), op);
            case "logger":
                string ancestor = Caseless.Fold(query.Required<string>("name"));
                return candidate => candidate.Logger is { } name && Names.IsWithin(Caseless.Fold(name), ancestor);
            case "instance":
                bool isThis = Caseless.Fold(instance).StartsWith(Caseless.Fold(query.Required<string>("id")), StringComparison.Ordinal);
                return _ => isThis;
            case "statement":
                return StatementId.Parse(query.Required<string>("id")).Includes;
            case "property":
                return new PropertyTerm(query).Matches;
            case "since":
                double oldest = now - query.Required<double>("milliseconds");
                return candidate => candidate.Time >= oldest;
            default:
                throw new NotSupportedException($"This version does not know the query term \"{query.Text("type")}\".");
        }
    }

    /// <summary>How many milliseconds back a query can match.</summary>
    public static double MaxAgeOf(JsonObject query) => query.Text("type") switch
    {
        "and" => query.Items<JsonObject>("terms").Select(MaxAgeOf).DefaultIfEmpty(double.PositiveInfinity).Min(),
        // "timeout since:5m" also matches its own text, at any time. That reading does not count here.
        "or" => query.Items<JsonObject>("terms").Where(term => !(term.Text("text")?.IndexOf("since:", StringComparison.OrdinalIgnoreCase) >= 0)).Select(MaxAgeOf).DefaultIfEmpty(0).Max(),
        "since" => query.Required<double>("milliseconds"),
        _ => double.PositiveInfinity,
    };

    private static Func<WireEvent, bool> InTexts(Func<string, bool> finds)
    {
        bool InValue(object? value) => value switch
        {
            JsonObject members => members.Values.Any(InValue),
            List<object?> items => items.Exists(InValue),
            _ => finds(JsonWriter.ScalarText(value)),
        };
        bool InError(JsonObject error) =>
            finds(error.Text("stack") ?? $"{error["name"]}: {error["message"]}")
            || InValue(error["name"])
            || InValue(error["message"])
            || (error.Object("properties") is { } fields && InValue(fields))
            || (error.Object("cause") is { } cause && InError(cause))
            || error.Items<JsonObject>("errors").Any(InError);

        return candidate => finds(candidate.Message) || InValue(candidate.Properties) || (candidate.Error is { } error && InError(error));
    }
}
