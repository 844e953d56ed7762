using System.Collections.Concurrent;

namespace Logtiller.Statements;

/// <summary>
/// Finds the statement of what the application logged, the same for a call and for its buffered event. It redacts first,
/// so neither the text nor the id depends on a secret, and muting a guessed id confirms nothing.
/// </summary>
internal sealed class StatementFinder(Redactor redactor)
{
    private readonly Cache<Template?> templates = new();
    private readonly Cache<(string? Template, long Digest)> digests = new();

    /// <summary>The template, if it is the statement of this message. A call without arguments has its message for a template.</summary>
    public Template? Usable(string? given, string message)
    {
        if (given is null || given.Length > StatementText.Length || given == message) return null;
        if (!templates.TryGet(given, out var template)) templates.Set(given, template = Template.Read(redactor.Clean(given)));
        // Redacting all of a long message would hold up the call, and the template itself is redacted.
        return template?.Fits(message.Length > StatementText.Length ? message : redactor.Clean(message)) == true ? template : null;
    }

    /// <summary>The digest of a call's statement. It is quick for a message that it has seen before.</summary>
    public long DigestOf(ILogCall call)
    {
        var (message, template) = (call.Message, call.Template);
        bool isShort = message.Length is > 0 and <= StatementText.Length;
        if (isShort && digests.TryGet(message, out var known) && known.Template == template) return known.Digest;

        long? digest = Usable(template, message)?.Digest;
        if (isShort && (template is null || template == message)) digest = StatementId.DigestOf(StatementText.MaskWords(redactor.Clean(message)));
        // What is shown of any other message depends on the event's arguments or size.
        if (digest is null) return StatementId.DigestOf(new BufferedEvent(call.Freeze(new RawEvent()), consoleOnly: false).Read(redactor).Statement);
        if (isShort) digests.Set(message, (template, digest.Value));
        return digest.Value;
    }

    /// <summary>It starts afresh when it is full.</summary>
    private sealed class Cache<TValue>
    {
        private const int Capacity = 1000;
        private readonly ConcurrentDictionary<string, TValue> entries = new(1, Capacity);
        private int additions;

        public bool TryGet(string key, out TValue value) => entries.TryGetValue(key, out value);

        public void Set(string key, TValue value)
        {
            if (Interlocked.Increment(ref additions) % Capacity == 0) entries.Clear();
            entries[key] = value;
        }
    }
}
