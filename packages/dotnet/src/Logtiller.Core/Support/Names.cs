namespace Logtiller.Support;

/// <summary>Logger names as the protocol has them: the root is <c>null</c>, because "root" and "" are ordinary names.</summary>
internal static class Names
{
    /// <summary>The logger itself, then each ancestor, ending with the root.</summary>
    public static IEnumerable<string?> Lineage(string? name)
    {
        while (name is not null)
        {
            yield return name;
            int dot = name.LastIndexOf('.');
            name = dot < 0 ? null : name.Substring(0, dot);
        }
        yield return null;
    }

    public static bool IsWithin(string? name, string? ancestor) =>
        ancestor is null
        || (name is not null
            && name.StartsWith(ancestor, StringComparison.Ordinal)
            && (name.Length == ancestor.Length || name[ancestor.Length] == '.'));

    public static bool Covers(string?[] ancestors, string? name)
    {
        foreach (string? ancestor in ancestors)
        {
            if (IsWithin(name, ancestor)) return true;
        }
        return false;
    }

    /// <summary>At most this many characters, without half of a surrogate pair at the end.</summary>
    public static string Cut(this string text, int length) =>
        text.Length <= length ? text : text.Substring(0, length > 0 && char.IsHighSurrogate(text[length - 1]) ? length - 1 : length);
}
