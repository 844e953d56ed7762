using System.Globalization;
using System.Text;

namespace Logtiller.Json;

internal sealed class JsonReader
{
    /// <summary>A stack overflow cannot be caught, and would end the application.</summary>
    private const int MaxDepth = 200;
    private readonly string json;
    private int position;

    private JsonReader(string json) => this.json = json;

    /// <exception cref="FormatException">It is not JSON, or is nested too deeply.</exception>
    public static object? Read(string json)
    {
        var reader = new JsonReader(json);
        object? value = reader.ReadValue(0);
        reader.SkipSpace();
        return reader.position == json.Length ? value : throw reader.Mistake();
    }

    private object? ReadValue(int depth)
    {
        if (depth > MaxDepth) throw new FormatException("The JSON is nested too deeply.");
        if (Take("\"")) return ReadRestOfText();
        if (Take("{")) return ReadRestOfObject(depth + 1);
        if (Take("[")) return ReadRestOfList(depth + 1);
        if (Take("true")) return true;
        if (Take("false")) return false;
        if (Take("null")) return null;

        int start = position;
        while (position < json.Length && json[position] is (>= '0' and <= '9') or '-' or '+' or '.' or 'e' or 'E') position++;
        string digits = json.Substring(start, position - start);
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : throw Mistake();
    }

    private JsonObject ReadRestOfObject(int depth)
    {
        var members = new JsonObject();
        if (Take("}")) return members;
        do
        {
            string key = Take("\"") ? ReadRestOfText() : throw Mistake();
            members[key] = Take(":") ? ReadValue(depth) : throw Mistake();
        }
        while (Take(","));
        return Take("}") ? members : throw Mistake();
    }

    private List<object?> ReadRestOfList(int depth)
    {
        var items = new List<object?>();
        if (Take("]")) return items;
        do items.Add(ReadValue(depth));
        while (Take(","));
        return Take("]") ? items : throw Mistake();
    }

    private string ReadRestOfText()
    {
        var text = new StringBuilder();
        for (char character = Next(); character != '"'; character = Next())
        {
            text.Append(character == '\\' ? ReadEscape() : character);
        }
        return text.ToString();
    }

    private char ReadEscape() => Next() switch
    {
        'b' => '\b',
        'f' => '\f',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => (char)int.Parse(new string([Next(), Next(), Next(), Next()]), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture),
        var itself and ('"' or '\\' or '/') => itself,
        _ => throw Mistake(),
    };

    private char Next() => position < json.Length ? json[position++] : throw Mistake();

    private bool Take(string token)
    {
        SkipSpace();
        if (string.CompareOrdinal(json, position, token, 0, token.Length) != 0) return false;
        position += token.Length;
        return true;
    }

    private void SkipSpace()
    {
        while (position < json.Length && json[position] is ' ' or '\t' or '\r' or '\n') position++;
    }

    private FormatException Mistake() => new($"The text is not JSON at character {position}.");
}
