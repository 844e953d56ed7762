using System.Collections;
using System.Globalization;
using System.Text;

namespace Logtiller.Json;

/// <summary>JSON text that is written as it is.</summary>
internal sealed record RawJson(string Text);

internal static class JsonWriter
{
    public static string Write(object? value)
    {
        var json = new StringBuilder();
        Append(json, value);
        return json.ToString();
    }

    /// <summary>A scalar as JavaScript's <c>String</c> gives it, which is how queries and conditions compare them.</summary>
    public static string ScalarText(object? value) => value switch
    {
        null => "null",
        bool flag => flag ? "true" : "false",
        double number when Math.Abs(number) < 9e15 && number == Math.Floor(number) => ((long)number).ToString(CultureInfo.InvariantCulture),
        double number => number.ToString("R", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>The most bytes that a character takes in a JSON string, as UTF-8.</summary>
    public static int BytesOf(char character) => character switch
    {
        '"' or '\\' or '\n' => 2,
        < ' ' => 6,
        < '\u0080' => 1,
        < '\u0800' => 2,
        _ => 3,
    };

    private static void Append(StringBuilder json, object? value)
    {
        string separator = "";
        switch (value)
        {
            case string text:
                AppendText(json, text);
                break;
            case RawJson raw:
                json.Append(raw.Text);
                break;
            case JsonObject members:
                json.Append('{');
                foreach (var member in members)
                {
                    AppendText(json.Append(separator), member.Key);
                    Append(json.Append(':'), member.Value);
                    separator = ",";
                }
                json.Append('}');
                break;
            case IEnumerable items:
                json.Append('[');
                foreach (object? item in items)
                {
                    Append(json.Append(separator), item);
                    separator = ",";
                }
                json.Append(']');
                break;
            default:
                json.Append(ScalarText(value));
                break;
        }
    }

    // A lone surrogate needs no care here: encoding the message as UTF-8 replaces it.
    private static void AppendText(StringBuilder json, string text)
    {
        json.Append('"');
        foreach (char character in text)
        {
            if (character is '"' or '\\') json.Append('\\').Append(character);
            else if (character == '\n') json.Append("\\n");
            else if (character < ' ') json.Append("\\u").Append(((int)character).ToString("x4", CultureInfo.InvariantCulture));
            else json.Append(character);
        }
        json.Append('"');
    }
}
