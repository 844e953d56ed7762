using System.Text.RegularExpressions;

namespace Logtiller.Events;

/// <summary>Knows the values that a key or a neighbour marks as secret.</summary>
internal static class SecretFields
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private static readonly Regex SecretHeader = new(@"^(?:(?:proxy-)?authorization|(?:set-)?cookie|x-[\w-]{0,40}(?:key|token))$", AnyCase);
    private static readonly Regex KeyLike = new(@"^[\w.:-]{1,64}$");
    private static readonly string[] NameKeys = ["name", "key", "header"];
    private static readonly string[] ValueKeys = ["value", "values"];

    /// <summary>Whether a member such as <c>Name = DB_PASSWORD</c> makes a secret of the <c>Value</c> beside it.</summary>
    public static bool NamesSecret(this Redactor redactor, string key, object? value) =>
        EndsWithAny(key, NameKeys) && value is string name && KeyLike.IsMatch(name) && redactor.IsSecretKey(name);

    public static bool IsValueKey(string key) => EndsWithAny(key, ValueKeys);

    /// <summary>Whether the item after this one is secret: in a pair, a list of headers or a command line.</summary>
    public static bool PrecedesSecret(this Redactor redactor, string item, bool beginsPair) =>
        KeyLike.IsMatch(item) && (SecretHeader.IsMatch(item) || ((beginsPair || item.StartsWith("--", StringComparison.Ordinal)) && redactor.IsSecretKey(item)));

    /// <summary>A test for the keys of these members.</summary>
    public static Func<string, bool> SecretKeysOf(this Redactor redactor, RawMembers members)
    {
        bool named = members.Exists(member => redactor.NamesSecret(member.Key, member.Value));
        return key => redactor.IsSecretKey(key) || (named && IsValueKey(key));
    }

    public static bool IsSecretItem(this Redactor redactor, List<object?> items, int index) =>
        index > 0 && items[index - 1] is string before && redactor.PrecedesSecret(before, items.Count == 2);

    public static bool HasSecretField(this Redactor redactor, object? value) => value switch
    {
        RawMembers members => members.Select(member => member.Key).Any(redactor.SecretKeysOf(members)) || members.Exists(member => redactor.HasSecretField(member.Value)),
        List<object?> items => items.Where((item, index) => redactor.IsSecretItem(items, index) || redactor.HasSecretField(item)).Any(),
        _ => false,
    };

    private static bool EndsWithAny(string key, string[] endings) => Array.Exists(endings, ending => key.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}
