using System.Globalization;
using System.Text.RegularExpressions;

namespace Logtiller.Queries;

/// <summary>A term such as <c>order.total&gt;100</c>.</summary>
internal sealed class PropertyTerm
{
    private static readonly Regex Number = new(@"^[+-]?(?>[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?\z");
    private readonly string path;
    private readonly string op;
    private readonly string wanted;
    private readonly string wantedFolded;
    private readonly double? wantedNumber;

    public PropertyTerm(JsonObject term)
    {
        path = term.Required<string>("key");
        op = term.Required<string>("op");
        wanted = term.Required<string>("value");
        wantedFolded = Caseless.Fold(wanted);
        wantedNumber = AsNumber(wanted);
    }

    /// <summary>Whether an order, as from <c>CompareTo</c>, satisfies an operator.</summary>
    public static bool Satisfies(int order, string op) => op switch
    {
        "=" => order == 0,
        ">" => order > 0,
        ">=" => order >= 0,
        "<" => order < 0,
        "<=" => order <= 0,
        _ => false,
    };

    /// <summary><c>error.name</c>, <c>error.message</c> and <c>error.&lt;field&gt;</c> also look at the event's error.</summary>
    public bool Matches(WireEvent candidate)
    {
        const string Prefix = "error.";
        if (Follow(candidate.Properties, 0)) return true;
        if (candidate.Error is not { } error || !path.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)) return false;
        return Step("name", error["name"], Prefix.Length)
            || Step("message", error["message"], Prefix.Length)
            || (error.Object("properties") is { } fields && Follow(fields, Prefix.Length));
    }

    private static double? AsNumber(object? value) => value switch
    {
        double number => number,
        string text when Number.IsMatch(text) && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) => number,
        _ => null,
    };

    /// <summary>A key may itself hold dots, and a list stands for each of its items.</summary>
    private bool Follow(object? value, int at) => value switch
    {
        JsonObject members => members.Any(member => Step(member.Key, member.Value, at)),
        List<object?> items => items.Where((item, index) => Follow(item, at) || Step(index.ToString(CultureInfo.InvariantCulture), item, at)).Any(),
        _ => at > path.Length && Test(value),
    };

    private bool Step(string key, object? value, int at)
    {
        int end = at + key.Length;
        if (end > path.Length || (end < path.Length && path[end] != '.')) return false;
        return string.Compare(path, at, key, 0, key.Length, StringComparison.OrdinalIgnoreCase) == 0 && Follow(value, end + 1);
    }

    private bool Test(object? value)
    {
        // Text is compared as text even when it is all digits: long ids differ beyond a double's precision.
        if (op == "=") return value is double exact ? exact == wantedNumber : Caseless.Fold(JsonWriter.ScalarText(value)) == wantedFolded;
        if (wantedNumber is not { } bound) return value is string text && Satisfies(string.CompareOrdinal(text, wanted), op);
        return AsNumber(value) is { } number && Satisfies(number.CompareTo(bound), op);
    }
}
