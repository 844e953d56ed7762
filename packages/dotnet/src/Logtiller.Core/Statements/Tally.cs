namespace Logtiller.Statements;

internal class Counted
{
    public int Count { get; set; }
}

/// <summary>
/// Counts by key in bounded memory. When it is full it forgets its rarer half, so a flood of keys that occur once cannot
/// keep out a frequent one. The count of a key that was forgotten starts again, and so is a lower bound.
/// </summary>
internal sealed class Tally<TKey, TEntry>(int capacity, Func<TEntry> create)
    where TEntry : Counted
{
    private Dictionary<TKey, TEntry> entries = [];

    public TEntry Add(TKey key)
    {
        if (!entries.TryGetValue(key, out var entry))
        {
            if (entries.Count >= capacity) entries = Top(capacity / 2).ToDictionary(each => each.Key, each => each.Value);
            entries[key] = entry = create();
        }
        entry.Count++;
        return entry;
    }

    /// <summary>The most frequent first.</summary>
    public IEnumerable<KeyValuePair<TKey, TEntry>> Top(int most) => entries.OrderByDescending(each => each.Value.Count).Take(most);
}
