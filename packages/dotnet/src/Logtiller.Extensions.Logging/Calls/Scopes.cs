using System.Collections;

namespace Logtiller.Extensions.Logging;

/// <summary>The scopes that are open in each flow of execution. The factory keeps its own only if some provider wants them.</summary>
internal sealed class Scopes
{
    private const string TemplateKey = "{OriginalFormat}";
    private readonly AsyncLocal<Scope?> innermost = new();

    public Scope? Innermost => innermost.Value;

    /// <summary>A template's own text, which is no property.</summary>
    public static bool IsTemplate(string key) => key == TemplateKey;

    public static string? TemplateOf(object? state) => Find(state, TemplateKey) as string;

    /// <summary>The named values of a scope's or a message's state; null if it has none.</summary>
    public static IEnumerable<KeyValuePair<string, object?>>? PairsOf(object? state) => state switch
    {
        IEnumerable<KeyValuePair<string, object?>> pairs => pairs,
        IDictionary members => members.Keys.Cast<object>().Select(key => new KeyValuePair<string, object?>(JsonWriter.ScalarText(key), members[key])),
        IEnumerable<KeyValuePair<string, string>> texts => texts.Select(pair => new KeyValuePair<string, object?>(pair.Key, pair.Value)),
        KeyValuePair<string, object?> pair => [pair],
        KeyValuePair<string, string> pair => [new(pair.Key, pair.Value)],
        ValueTuple<string, object?> pair => [new(pair.Item1, pair.Item2)],
        ValueTuple<string, string> pair => [new(pair.Item1, pair.Item2)],
        ValueTuple<string, int> pair => [new(pair.Item1, pair.Item2)],
        ValueTuple<string, long> pair => [new(pair.Item1, pair.Item2)],
        ValueTuple<string, Guid> pair => [new(pair.Item1, pair.Item2)],
        not null when state.GetType() is { Namespace: null } type && type.Name.Contains("AnonymousType") =>
            type.GetProperties().Select(property => new KeyValuePair<string, object?>(property.Name, property.GetValue(state))),
        _ => null,
    };

    /// <summary>The value that a state has under a key, or under a dotted path into its dictionaries. Never throws.</summary>
    public static object? Find(object? state, string key)
    {
        try
        {
            foreach (var pair in PairsOf(state) ?? [])
            {
                if (pair.Key == key) return pair.Value;
                if (pair.Value is IDictionary nested && Names.IsWithin(key, pair.Key) && Conditions.Find(nested, key.Substring(pair.Key.Length + 1)) is { } found) return found;
            }
        }
        catch (Exception)
        {
            // Another thread may be changing the application's dictionary.
        }
        return null;
    }

    /// <param name="state">What the application gave.</param>
    /// <param name="inner">The factory's own scope, which ends with the one returned.</param>
    public IDisposable Push(object? state, IDisposable? inner) => innermost.Value = new Scope(this, state, innermost.Value, inner);

    internal sealed class Scope(Scopes owner, object? state, Scope? outer, IDisposable? inner) : IDisposable
    {
        private bool ended;

        public object? State { get; } = state;
        public Scope? Outer { get; } = outer;

        public void Dispose()
        {
            if (ended) return;
            ended = true;
            owner.innermost.Value = Outer;
            inner?.Dispose();
        }
    }
}
