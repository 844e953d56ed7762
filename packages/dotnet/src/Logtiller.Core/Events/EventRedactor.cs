using System.Globalization;
using System.Text.RegularExpressions;

namespace Logtiller.Events;

/// <summary>Makes one <see cref="WireEvent"/>, and is the only code that does: it masks secrets, and cuts the event to the protocol's size.</summary>
internal sealed class EventRedactor
{
    /// <summary>Leaves room for the fixed fields, the logger's name and the notes about what was cut.</summary>
    public const int Room = Limits.EventBytes - 8192;
    public const int ShortestCut = 128;
    public const int LongestKey = 256;

    /// <summary>Redaction reads this far past a cut, so that a secret which lies across it is still recognised.</summary>
    public const int Lookahead = 4096;
    private const long LargestExactNumber = 1L << 53;
    private static readonly Regex Placeholder = new(@"\{\{|\}\}|\{[@$]?(?<name>[^{},:]+)[^{}]*\}");

    private readonly Redactor redactor;
    private int room = Room;
    private bool truncated;

    private EventRedactor(Redactor redactor) => this.redactor = redactor;

    public static WireEvent Redact(RawEvent raw, long seq, long time, bool consoleOnly, Redactor redactor)
    {
        var reader = new EventRedactor(redactor);
        var (logged, members, ids) = raw.Unpack();
        string message = reader.Text(reader.WithoutSecretArguments(raw.Template, members) ?? logged, Room * 3 / 4);
        string? template = reader.Template(raw.Template, logged, message);
        var error = raw.Error is null ? null : reader.Error(raw.Error);
        var properties = reader.Members(members);
        if (ids is { } span) reader.AddIds(properties, span);
        return new WireEvent
        {
            Seq = seq,
            Time = time,
            Level = raw.Level.Name,
            LevelValue = raw.Level.Value,
            Logger = raw.Logger,
            Message = message,
            Template = template,
            Error = error,
            Properties = properties,
            ConsoleOnly = consoleOnly,
            Truncated = raw.Truncated || reader.truncated,
            WireBytes = Room - reader.room + 256 + (6 * (raw.Level.Name.Length + (raw.Logger?.Length ?? 0))),
        };
    }

    private string? Template(string? template, object logged, string shown)
    {
        string? text = redactor.Statements.Usable(template, logged as string ?? ((CutText)logged).Start)?.Text;
        if (text is null || text == StatementText.MaskWords(shown)) return null;
        room -= text.Sum(JsonWriter.BytesOf) + 16;
        return text;
    }

    /// <summary>Even a full event gets them. One with a trace id of its own gets neither, since the span may not be of that trace.</summary>
    private void AddIds(JsonObject properties, SpanIds span)
    {
        if (properties.Get(ActiveTrace.TraceId) is { } own && !own.Equals(span.Trace)) return;
        foreach (var (key, id) in new[] { (ActiveTrace.TraceId, span.Trace), (ActiveTrace.SpanId, span.Span) })
        {
            if (properties.Get(key) is null) properties[key] = Value(redactor.IsSecretKey(key) ? Redactor.Redacted : id);
        }
    }

    /// <summary>In "Signing in with {Password}" only the template says what is secret, so such a message is written anew from it.</summary>
    /// <returns>Null for any other message.</returns>
    private string? WithoutSecretArguments(string? template, RawMembers properties)
    {
        if (template is null) return null;
        var names = Placeholder.Matches(template).Cast<Match>().Select(match => match.Groups["name"].Value);
        var isSecret = redactor.SecretKeysOf(properties);
        if (!names.Any(name => isSecret(name) || redactor.HasSecretField(properties.Get(name)))) return null;

        var shown = new EventRedactor(redactor).Members(properties);
        return Placeholder.Replace(template, match => match.Groups["name"] is not { Success: true } name
            ? match.Value.Substring(1)
            : shown.Get(name.Value) switch
            {
                null => isSecret(name.Value) ? Redactor.Redacted : "(null)",
                string text => text,
                var other => JsonWriter.Write(other),
            });
    }

    private bool IsFull()
    {
        truncated |= room <= 0;
        return room <= 0;
    }

    private string Text(object text) => Text(text, room * 3 / 4);

    private string Text(object text, int mostBytes)
    {
        mostBytes = Math.Max(mostBytes, ShortestCut);
        var (start, wholeLength) = text as CutText ?? new CutText((string)text, ((string)text).Length);
        string read = start.Cut(mostBytes + Lookahead);
        string clean = redactor.Clean(read);
        int trusted = read.Length == wholeLength ? clean.Length : Math.Max(0, clean.Length - Lookahead);
        int length = 0, bytes = 0;
        while (length < trusted && bytes < mostBytes) bytes += JsonWriter.BytesOf(clean[length++]);
        if (length < clean.Length || read.Length < wholeLength)
        {
            truncated = true;
            clean = $"{clean.Cut(length)}… [{Math.Max(wholeLength - length, 1)} more characters]";
            bytes += 40;
        }
        room -= bytes + 4;
        return clean;
    }

    private object? Value(object? value)
    {
        room -= 26;
        return value switch
        {
            null or bool => value,
            string or CutText => Text(value),
            RawMembers members => Members(members),
            List<object?> items => Items(items, (item, index) => Value(redactor.IsSecretItem(items, index) ? Redactor.Redacted : item)),
            sbyte or byte or short or ushort or int or uint => Convert.ToDouble(value, CultureInfo.InvariantCulture),
            long whole when whole is >= -LargestExactNumber and <= LargestExactNumber => (double)whole,
            ulong whole when whole <= LargestExactNumber => (double)whole,
            double number when !double.IsNaN(number) && !double.IsInfinity(number) => number,
            float number => Value(double.Parse(number.ToString("R", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
            decimal number when Math.Abs(number) < 1e28m && (decimal)(double)number == number => (double)number,
            DateTime or DateTimeOffset => Text(((IFormattable)value).ToString("o", CultureInfo.InvariantCulture)),
            _ => Text(Convert.ToString(value, CultureInfo.InvariantCulture)),
        };
    }

    private JsonObject Members(RawMembers members)
    {
        room -= 24;
        var (copy, isSecret) = (new JsonObject(), redactor.SecretKeysOf(members));
        foreach (var member in members.TakeWhile(_ => !IsFull()))
        {
            string shown = Text(member.Key, LongestKey);
            if (copy.ContainsKey(shown)) continue;
            bool secret = member.Value is not (null or bool) && isSecret(member.Key);
            copy[shown] = Value(secret ? Redactor.Redacted : member.Value);
        }
        return copy;
    }

    private List<object?> Items<T>(List<T> items, Func<T, int, object?> read)
    {
        room -= 24;
        return [.. items.TakeWhile(_ => !IsFull()).Select(read)];
    }

    private JsonObject Error(RawError link)
    {
        room -= 96;
        var error = new JsonObject { ["name"] = Text(link.Name, ShortestCut), ["message"] = Text(link.Message, room / 4) };
        if (link.Frames is not null) error["stack"] = $"{Text($"{link.Name}: {error["message"]}", room / 2)}\n{Text(link.Frames, room / 2)}";
        if (link.Data is not null && !IsFull()) error["properties"] = Members(link.Data);
        if (link.Members is not null && !IsFull()) error["errors"] = Items(link.Members, (member, _) => Error(member));
        return link.Cause is null || IsFull() ? error : error.With("cause", Error(link.Cause));
    }
}
