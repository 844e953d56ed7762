namespace Logtiller.Json;

/// <summary>
/// A JSON object. Values are null, bool, numbers (double when read), string, JsonObject or lists of these. The agent has
/// its own few lines of JSON because System.Text.Json would bring an application on .NET Framework many more assemblies.
/// </summary>
internal sealed class JsonObject : Dictionary<string, object?>
{
    public object? Get(string key) => TryGetValue(key, out object? value) ? value : null;

    public string? Text(string key) => Get(key) as string;

    public double? Number(string key) => Get(key) as double?;

    public bool? Flag(string key) => Get(key) as bool?;

    public JsonObject? Object(string key) => Get(key) as JsonObject;

    public IEnumerable<T> Items<T>(string key) => (Get(key) as List<object?> ?? []).Cast<T>();

    /// <exception cref="FormatException">It is absent, or of another type.</exception>
    public T Required<T>(string key) => Get(key) is T value ? value : throw new FormatException($"The message has no valid \"{key}\".");

    /// <summary>Sets an optional field. The protocol leaves those out; it does not accept null for them.</summary>
    public JsonObject With(string key, object? value)
    {
        if (value is not null) this[key] = value;
        return this;
    }
}
