using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;

namespace Logtiller.Events;

/// <summary>Knows which keys are secret, and finds secrets in text. Every built-in rule takes time linear in the text.</summary>
internal sealed class Redactor
{
    public const string Redacted = "[REDACTED]";
    private const int KnownKeys = 2000;
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Keys are compared in lower case, without separators.</summary>
    private static readonly Regex SecretKey = new(
        "passw(?:or)?d|passphrase|^(?:pass|tokens)$|(?:pwd|token|jwt|authorization|cardnumber|creditcard|cv[vc]2?|sharedaccesssignature)$"
        + "|(?:secret|cookie|credential|(?:api|access|secret|private|signing|encryption|account)key)s?$");

    /// <summary>Every key that <see cref="SecretKey"/> matches has one of these.</summary>
    private static readonly string[] SecretKeyParts = ["pass", "pwd", "token", "jwt", "authorization", "cardnumber", "creditcard", "cvv", "cvc", "signature", "secret", "cookie", "credential", "key"];

    /// <summary>Every rule that looks for a key needs one of these.</summary>
    private static readonly char[] KeyMarks = [':', '=', '%', '<', ','];
    private static readonly Regex WordBoundary = new(@"[^\p{L}\p{N}]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})");
    private static readonly Regex Bearer = new(@"\b(bearer\s{1,8})([\w.~+/=%:|-]+)", AnyCase);
    private static readonly Regex ProseAfterBearer = new("^(?:tokens?|auth|authentication|authorization|scheme|header|of)[.:]?$", AnyCase);
    private static readonly Regex UrlPassword = new(@"(://(?!\[[\da-fA-F.]*:)(?>[^\s/:""]{0,256}):)(?!\d{1,5}[/?#])(?:[^\s/""]{1,2048}|[^\s/""@][^\s""@]{0,255})@");
    private static readonly Regex EncodedAssignment = new(@"(?<![\w.-])(?:(?<=%)[\da-f]{2})?((?>[\w.-]+))%3D((?:(?!%26|%3F)[^\s&""'])+)", AnyCase);

    /// <summary>An element's text. Without its closing tag it is prose, unless it is long enough to have been cut.</summary>
    private static readonly Regex XmlElement = new(@"<(?:[\w.-]{1,64}:)?([\w.-]{1,64})(?:\s[^<>]{0,512})?(?<!/)>((?>[^<]+)(?=</)|(?>[^<]{48,})$)");

    /// <summary>A key and its separator, as in JSON (escaped too), a record's text, a header, a query or a connection string.</summary>
    private static readonly Regex Assignment = new(
        @"(?<![\p{L}\p{N}_.-])((?>[\p{L}\p{N}_.-]+))(\\{0,7}[""']|\])?[ \t]{0,8}(=>|[:=])[ \t]{0,8}", RegexOptions.Compiled);

    private readonly HashSet<string> keys;
    private readonly string[] keyParts;
    private readonly Regex[] patterns;
    private readonly ConcurrentDictionary<string, bool> verdicts = new();
    private int verdictCount;

    /// <param name="keys">The application's own secret keys, which add to the built-in ones.</param>
    /// <param name="patterns">Likewise. Each must have a time-out.</param>
    public Redactor(IEnumerable<string> keys, Regex[] patterns)
    {
        this.keys = [.. keys.Select(Squeeze).Where(key => key.Length > 0)];
        keyParts = [.. SecretKeyParts, .. this.keys];
        this.patterns = patterns;
        Statements = new StatementFinder(this);
    }

    /// <summary>A statement depends on these rules.</summary>
    public StatementFinder Statements { get; }

    /// <summary>An application's key also covers those that end in it as a word: <c>ssn</c> covers <c>customerSsn</c>.</summary>
    public bool IsSecretKey(string key)
    {
        if (key.Length > 256) key = key.Substring(key.Length - 256);
        if (verdicts.TryGetValue(key, out bool secret)) return secret;

        string[] words = keys.Count == 0 ? [] : WordBoundary.Split(key);
        secret = SecretKey.IsMatch(Squeeze(key)) || words.Where((_, index) => keys.Contains(Squeeze(string.Concat(words.Skip(index))))).Any();
        if (Interlocked.Increment(ref verdictCount) % KnownKeys == 0) verdicts.Clear();
        return verdicts[key] = secret;
    }

    public string Clean(string text)
    {
        try
        {
            foreach (var pattern in patterns) text = pattern.Replace(text, match => match.Length == 0 ? "" : Redacted);
        }
        catch (RegexMatchTimeoutException)
        {
            return Redacted;
        }
        if (text.IndexOf('@') >= 0) text = UrlPassword.Replace(text, $"$1{Redacted}@");
        if (text.IndexOfAny(KeyMarks) >= 0 && MayHaveSecretKey(text))
        {
            text = MaskAssignments(PrintedFields.Mask(text, this));
            if (text.IndexOf('%') >= 0) text = EncodedAssignment.Replace(text, MaskIfSecret);
            if (text.IndexOf('<') >= 0) text = XmlElement.Replace(text, MaskIfSecret);
        }
        if (text.IndexOf("bearer", StringComparison.OrdinalIgnoreCase) < 0) return text;
        return Bearer.Replace(text, match => ProseAfterBearer.IsMatch(match.Groups[2].Value) ? match.Value : match.Groups[1].Value + Redacted);
    }

    private static string Squeeze(string key)
    {
        char[] kept = key.ToLowerInvariant().ToCharArray();
        int length = 0;
        foreach (char character in kept)
        {
            if (char.IsLetterOrDigit(character)) kept[length++] = character;
        }
        return new string(kept, 0, length);
    }

    /// <summary>Far quicker than the rules, which it spares most texts.</summary>
    private bool MayHaveSecretKey(string text) => Array.Exists(keyParts, Squeeze(text).Contains);

    /// <param name="match">Its groups are a key, and the value with which it ends.</param>
    private string MaskIfSecret(Match match) =>
        IsSecretKey(match.Groups[1].Value) ? match.Value.Substring(0, match.Length - match.Groups[2].Length) + Redacted : match.Value;

    private string MaskAssignments(string text)
    {
        StringBuilder? clean = null;
        int copied = 0;
        for (var match = Assignment.Match(text); match.Success;)
        {
            int start = match.Index + match.Length;
            // In "https://x-access-token:…@host", the key is a user name and its value is masked already.
            bool masked = string.CompareOrdinal(text, start, Redacted, 0, Redacted.Length) == 0;
            if (!masked && IsSecretKey(match.Groups[1].Value) && SecretValue.After(text, match) is var (end, mask))
            {
                (clean ??= new StringBuilder()).Append(text, copied, start - copied).Append(mask);
                start = copied = end;
            }
            match = Assignment.Match(text, start);
        }
        return clean?.Append(text, copied, text.Length - copied).ToString() ?? text;
    }
}
