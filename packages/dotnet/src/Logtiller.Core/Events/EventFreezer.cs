using System.Collections;
using System.Globalization;

namespace Logtiller.Events;

/// <summary>
/// Copies one event's values inside the log call, and does nothing that can wait until the event is read. It stops when
/// the event is as large as it may be, so a huge or cyclic value costs little. Give it the message first.
/// </summary>
internal sealed class EventFreezer
{
    private const int MaxDepth = 8;
    private const int MaxErrorDepth = 16;

    // Heap bytes beyond two a character, on 64 bits, with the spare capacity of collections.
    private const int EventHeap = 192;
    private const int ContainerHeap = 256;
    private const int EntryHeap = 96;
    private const int TextHeap = 32;
    private const int SpanHeap = (2 * (EntryHeap + TextHeap)) + 96;

    private readonly RawEvent raw;
    private readonly object message;
    private int room = EventRedactor.Room;
    private int heap = EventHeap + ContainerHeap;
    private bool truncated;

    /// <param name="raw">The event to fill, whatever it held.</param>
    /// <param name="message">It leaves the rest a share, so that a huge message costs the event none of its properties.</param>
    /// <param name="thrown">The event's exception.</param>
    /// <param name="thrownText">An event that came from another process has its exception only as text.</param>
    public EventFreezer(RawEvent raw, string message, Exception? thrown, string? thrownText = null)
    {
        (this.raw, this.message) = (raw, Text(message, EventRedactor.Room * 3 / 4));
        raw.Begin(this.message);
        raw.Error = thrown is not null ? Error(thrown, 0) : string.IsNullOrEmpty(thrownText) ? null : new RawError("", Text(thrownText!));
    }

    /// <summary>Runs the application's code, which may throw.</summary>
    public static string Read<T>(T source, Func<T, string?> read)
    {
        try
        {
            return read(source) ?? "";
        }
        catch (Exception cause)
        {
            return Unreadable(cause);
        }
    }

    /// <summary>Of two properties with one key, the first is shown.</summary>
    /// <returns>False once the event is full.</returns>
    public bool Add(string key, object? value)
    {
        if (IsFull()) return false;
        raw.Add(Key(key), Value(value, 0));
        return true;
    }

    public RawEvent Finish(long time, NamedLevel level, string? logger, string? template = null, SpanIds? span = null)
    {
        logger = logger?.Cut(Limits.LoggerNameLength);
        template = template?.Cut(EventRedactor.Room);
        raw.End(span);
        (raw.Time, raw.Level, raw.Logger, raw.Template, raw.Truncated) = (time, level, logger, template, truncated);
        raw.HeapBytes = heap + (span is null ? 0 : SpanHeap) + (2 * ((logger?.Length ?? 0) + (ReferenceEquals(template, message) ? 0 : template?.Length ?? 0)));
        return raw;
    }

    private static string Unreadable(Exception cause) => $"[Unreadable: {cause.GetType().Name}]";

    private string Key(string key)
    {
        // A key is secret by how it ends.
        if (key.Length > 2 * EventRedactor.LongestKey) key = key.Cut(EventRedactor.LongestKey) + key.Substring(key.Length - EventRedactor.LongestKey);
        Spend(Math.Min(key.Length, EventRedactor.LongestKey), TextHeap + (2 * key.Length));
        return key;
    }

    private bool IsFull()
    {
        truncated |= room <= 0;
        return room <= 0;
    }

    private object Text(string text) => Text(text, room * 3 / 4);

    private object Text(string text, int most)
    {
        most = Math.Max(most, EventRedactor.ShortestCut);
        string kept = text.Cut(most + EventRedactor.Lookahead);
        Spend(Math.Min(kept.Length, most), TextHeap + (2 * kept.Length));
        return kept.Length == text.Length ? text : new CutText(kept, text.Length);
    }

    private object? Value(object? value, int depth)
    {
        Spend(26, EntryHeap);
        if (value is string text) return Text(text);
        if (value is null or bool or int or long or double or decimal or Guid or DateTime or DateTimeOffset or TimeSpan or Enum or float or short or byte or uint or ulong or ushort or sbyte) return value;
        return Composite(value, depth);
    }

    /// <summary>Apart from <see cref="Value"/>, so that a scalar does not pay for this closure.</summary>
    private object Composite(object value, int depth)
    {
        try
        {
            return value switch
            {
                ICollection when depth >= MaxDepth => "[Too deep]",
                IDictionary members => Members(members, depth + 1),
                // Only a collection is enumerated: any other sequence may be endless, or run a query.
                ICollection items => Items(items, item => Value(item, depth + 1)),
                _ => Text(Convert.ToString(CountingObjects.Replace(value), CultureInfo.InvariantCulture) ?? ""),
            };
        }
        catch (Exception cause)
        {
            return Text(Unreadable(cause));
        }
    }

    private RawMembers Members(IDictionary source, int depth)
    {
        Spend(24, ContainerHeap);
        var copy = new RawMembers();
        for (var entry = source.GetEnumerator(); entry.MoveNext() && !IsFull();)
        {
            copy.Add(new(Key(Read(entry.Key, JsonWriter.ScalarText)), Value(entry.Value, depth)));
        }
        return copy;
    }

    private List<T> Items<T>(IEnumerable items, Func<object?, T> freeze)
    {
        Spend(24, ContainerHeap);
        var copy = new List<T>();
        foreach (object? item in items)
        {
            if (IsFull()) break;
            copy.Add(freeze(item));
        }
        return copy;
    }

    private RawError Error(Exception thrown, int depth)
    {
        string name = thrown.GetType().ToString(), frames = Read(thrown, each => each.StackTrace);
        object text = Text(Read(thrown, each => each.Message), room / 4);
        // Once it is read, the stack repeats the message.
        Spend(96, (3 * ContainerHeap) + (4 * name.Length) + (2 * (text as string ?? ((CutText)text).Start).Length));
        var link = new RawError(name, text, frames.Length > 0 ? Text(frames, room / 2) : null, thrown.Data is { Count: > 0 } data && !IsFull() ? Value(data, 0) as RawMembers : null);
        if (thrown.InnerException is null || IsFull()) return link;
        truncated |= depth >= MaxErrorDepth;
        if (depth >= MaxErrorDepth) return link;
        return thrown is AggregateException many
            ? link with { Members = Items(many.InnerExceptions, inner => Error((Exception)inner!, depth + 1)) }
            : link with { Cause = Error(thrown.InnerException, depth + 1) };
    }

    private void Spend(int characters, int heapBytes)
    {
        room -= characters;
        heap += heapBytes;
    }
}
