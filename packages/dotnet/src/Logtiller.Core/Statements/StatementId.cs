using System.Globalization;

namespace Logtiller.Statements;

/// <summary>
/// Eight hexadecimal digits for the logger and level, and twelve for the text. So the agent can tell which calls an id
/// could belong to before it has seen any of them. Only redacted text is hashed, so the hash need not hide it.
/// </summary>
internal readonly record struct StatementId(uint Origin, long Digest)
{
    public static StatementId Of(string? logger, string level, string text) => new(OriginOf(logger, level), DigestOf(text));

    /// <exception cref="FormatException">It is no id.</exception>
    public static StatementId Parse(string id) => id.Length == 20
        ? new(uint.Parse(id.Substring(0, 8), NumberStyles.HexNumber, CultureInfo.InvariantCulture), long.Parse(id.Substring(8), NumberStyles.HexNumber, CultureInfo.InvariantCulture))
        : throw new FormatException("A statement's id has 20 hexadecimal digits.");

    public static uint OriginOf(string? logger, string level) => (uint)(DigestOf(logger is null ? level : $"{level} {logger}") >> 16);

    /// <summary>48 bits, from two variants of FNV-1a over UTF-16 code units.</summary>
    public static long DigestOf(string text)
    {
        uint high = 0x811c9dc5, low = high;
        foreach (char unit in text)
        {
            high = (high ^ unit) * 0x01000193;
            high ^= high >> 15;
            low = (low ^ unit) * 0x5bd1e995;
            low ^= low >> 13;
        }
        return ((long)high << 16) | (low >> 16);
    }

    public bool Includes(WireEvent candidate) => Origin == OriginOf(candidate.Logger, candidate.Level) && Digest == DigestOf(candidate.Statement);

    public override string ToString() => FormattableString.Invariant($"{Origin:x8}{Digest:x12}");
}
