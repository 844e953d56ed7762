using System.Collections;

namespace Logtiller.Sources;

/// <summary>How an override's <c>when</c> reads a context's values.</summary>
internal static class Conditions
{
    /// <summary>The value under a key taken as one name, or else as a dotted path into nested dictionaries.</summary>
    public static object? Find(IDictionary properties, string path)
    {
        if (properties[path] is { } whole) return whole;
        for (int dot = path.IndexOf('.'); dot >= 0; dot = path.IndexOf('.', dot + 1))
        {
            if (properties[path.Substring(0, dot)] is IDictionary nested && Find(nested, path.Substring(dot + 1)) is { } found) return found;
        }
        return null;
    }

    /// <summary>Never throws.</summary>
    public static bool Matches(object value, string wanted) => (value as string ?? EventFreezer.Read(CountingObjects.Replace(value), JsonWriter.ScalarText)) == wanted;
}
