namespace Logtiller.Statements;

/// <summary>Answers the request <c>properties</c>. It counts by the keys that a query uses: dotted paths, with a list standing for each of its items.</summary>
internal sealed class PropertyCounter
{
    private const int MostProperties = 100;
    private const int MostValues = 20;
    private const int MaxDepth = 3;
    private const int LongestValue = 200;
    private const int VisitsPerEvent = 500;
    private readonly Tally<string, Property> tally = new(4 * MostProperties, () => new Property());

    /// <summary>The values of the event that is being counted.</summary>
    private readonly Dictionary<string, List<object?>> found = [];
    private int visitsLeft;

    public JsonObject Count(IEnumerable<WireEvent> matches)
    {
        int count = 0;
        foreach (var match in matches)
        {
            Add(match);
            count++;
        }
        var properties = tally.Top(MostProperties).Select(property => new JsonObject
        {
            ["key"] = property.Key,
            ["count"] = property.Value.Count,
            ["values"] = property.Value.Values.Top(MostValues).Select(each => new JsonObject { ["value"] = each.Key.Value, ["count"] = each.Value.Count }),
        });
        return new JsonObject { ["count"] = count, ["properties"] = properties };
    }

    private void Add(WireEvent match)
    {
        found.Clear();
        visitsLeft = VisitsPerEvent;
        if (match.Error is { } error) Collect("error.name", error["name"], 1);
        foreach (var member in match.Properties) Collect(member.Key, member.Value, 1);
        foreach (var values in found)
        {
            var property = tally.Add(values.Key);
            foreach (object? value in values.Value.Where(each => each is not string { Length: > LongestValue })) property.Values.Add(new Scalar(value));
        }
    }

    private void Collect(string key, object? value, int depth)
    {
        if (visitsLeft-- <= 0) return;
        if (value is List<object?> items) items.ForEach(item => Collect(key, item, depth));
        else if (value is JsonObject members)
        {
            foreach (var member in members.Where(_ => depth < MaxDepth)) Collect($"{key}.{member.Key}", member.Value, depth + 1);
        }
        else if (!found.TryGetValue(key, out var values)) found[key] = [value];
        else if (!values.Contains(value)) values.Add(value);
    }

    /// <summary>A dictionary's key cannot itself be null.</summary>
    private readonly record struct Scalar(object? Value);

    private sealed class Property : Counted
    {
        public Tally<Scalar, Counted> Values { get; } = new(10 * MostValues, () => new Counted());
    }
}
