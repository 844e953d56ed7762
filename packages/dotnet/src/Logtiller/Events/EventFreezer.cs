using System.Collections;
using System.Globalization;
using log4net.Util;

namespace Logtiller.Events;

/// <summary>
/// Makes one <see cref="WireEvent"/>. It reads only the cheap fields (no location, user or identity), and stops reading
/// when the event is as large as it may be, so a huge or cyclic value costs little.
/// </summary>
internal sealed class EventFreezer
{
    /// <summary>Leaves room for the fixed fields, the logger's name and the notes about what was cut.</summary>
    private const int Room = Limits.EventBytes - 8192;
    private const int ShortestCut = 128;

    /// <summary>Redaction reads this far past a cut, so that a secret which lies across it is still recognised.</summary>
    private const int Lookahead = 4096;
    private const int MaxDepth = 8;
    private const int MaxErrorDepth = 16;
    private const long LargestExactNumber = 1L << 53;

    // Heap bytes beyond two a character, on 64 bits, with the spare capacity of collections.
    private const int EventHeap = 128;
    private const int ContainerHeap = 256;
    private const int EntryHeap = 96;
    private const int TextHeap = 32;

    private readonly Redactor redactor;
    private int room = Room;
    private int heap = EventHeap;
    private bool truncated;

    private EventFreezer(Redactor redactor) => this.redactor = redactor;

    public static WireEvent Freeze(LoggingEvent logged, string? logger, IDictionary?[] context, bool consoleOnly, Redactor redactor)
    {
        var freezer = new EventFreezer(redactor);
        var level = logged.Level ?? Level.Info;
        // In this order each leaves the next a share, so that a huge message costs the event none of its properties.
        string message = freezer.Text(Read(logged, each => each.RenderedMessage), Room * 3 / 4);
        var error = logged.ExceptionObject is { } thrown ? freezer.Error(thrown, 0) : freezer.Error(logged.GetExceptionString());
        var properties = freezer.Members(context, 0);
        logger = logger?.Cut(Limits.LoggerNameLength);
        return new WireEvent
        {
            Time = Clock.EpochMs(logged.TimeStampUtc),
            Level = level.WireName(),
            LevelValue = level.Value,
            Logger = logger,
            Message = message,
            Error = error,
            Properties = properties,
            ConsoleOnly = consoleOnly,
            Truncated = freezer.truncated,
            HeapBytes = freezer.heap + (2 * (logger?.Length ?? 0)),
            WireBytes = Room - freezer.room + 256 + (6 * (level.Name.Length + (logger?.Length ?? 0))),
        };
    }

    /// <summary>Runs the application's code, which may throw.</summary>
    private static string Read<T>(T source, Func<T, string?> read)
    {
        try
        {
            return read(source) ?? "";
        }
        catch (Exception cause)
        {
            return $"[Unreadable: {cause.GetType().Name}]";
        }
    }

    private bool IsFull()
    {
        truncated |= room <= 0;
        return room <= 0;
    }

    private string Text(string text) => Text(text, Math.Max(ShortestCut, room * 3 / 4));

    private string Text(string text, int mostBytes)
    {
        string read = text.Cut(mostBytes + Lookahead);
        string clean = redactor.Clean(read);
        int trusted = read.Length == text.Length ? clean.Length : Math.Max(0, clean.Length - Lookahead);
        int length = 0, bytes = 0;
        while (length < trusted && bytes < mostBytes) bytes += JsonWriter.BytesOf(clean[length++]);
        if (length < clean.Length || read.Length < text.Length)
        {
            truncated = true;
            clean = $"{clean.Cut(length)}… [{Math.Max(text.Length - length, 1)} more characters]";
            bytes += 40;
        }
        room -= bytes + 4;
        heap += TextHeap + (2 * clean.Length);
        return clean;
    }

    private object? Value(object? value, int depth)
    {
        Spend(26, EntryHeap);
        try
        {
            return value switch
            {
                null or bool => value,
                string text => Text(text),
                sbyte or byte or short or ushort or int or uint => Convert.ToDouble(value, CultureInfo.InvariantCulture),
                long whole when whole is >= -LargestExactNumber and <= LargestExactNumber => (double)whole,
                ulong whole when whole <= LargestExactNumber => (double)whole,
                double number when !double.IsNaN(number) && !double.IsInfinity(number) => number,
                float number => Value(double.Parse(number.ToString("R", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture), depth),
                decimal number when (decimal)(double)number == number => (double)number,
                DateTime or DateTimeOffset => Text(((IFormattable)value).ToString("o", CultureInfo.InvariantCulture)),
                ICollection when depth >= MaxDepth => "[Too deep]",
                IDictionary members => Members([members], depth + 1),
                // Only a collection is enumerated: any other sequence may be endless, or run a query.
                ICollection items => Items(items, item => Value(item, depth + 1)),
                _ => Text(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""),
            };
        }
        catch (Exception cause)
        {
            return Text($"[Unreadable: {cause.GetType().Name}]");
        }
    }

    private JsonObject Members(IDictionary?[] sources, int depth)
    {
        Spend(24, ContainerHeap);
        var copy = new JsonObject();
        foreach (var source in sources)
        {
            if (source is null || source.Count == 0) continue;
            for (var entry = source.GetEnumerator(); entry.MoveNext() && !IsFull();)
            {
                string key = Read(entry.Key, JsonWriter.ScalarText);
                // log4net's own properties say who and where, which the instance does already.
                if (key.StartsWith("log4net:", StringComparison.Ordinal) || IsEmptyStack(entry.Value)) continue;
                string shown = Text(key, 256);
                if (copy.ContainsKey(shown)) continue;
                bool secret = entry.Value is not (null or bool) && redactor.IsSecretKey(key);
                copy[shown] = Value(secret ? Redactor.Redacted : entry.Value, depth);
            }
        }
        return copy;
    }

    private static bool IsEmptyStack(object? value) => value is ThreadContextStack { Count: 0 } or LogicalThreadContextStack { Count: 0 };

    private List<object?> Items(IEnumerable items, Func<object?, object?> freeze)
    {
        Spend(24, ContainerHeap);
        var copy = new List<object?>();
        foreach (object? item in items)
        {
            if (IsFull()) break;
            copy.Add(freeze(item));
        }
        return copy;
    }

    /// <summary>An event that came from another process has its exception only as text.</summary>
    private JsonObject? Error(string? text)
    {
        if (string.IsNullOrEmpty(text)) return null;
        Spend(64, 2 * ContainerHeap);
        return new JsonObject { ["name"] = "", ["message"] = Text(text!) };
    }

    private JsonObject Error(Exception thrown, int depth)
    {
        Spend(96, 3 * ContainerHeap);
        string name = thrown.GetType().ToString(), message = Read(thrown, each => each.Message), frames = Read(thrown, each => each.StackTrace);
        var error = new JsonObject { ["name"] = Text(name, ShortestCut), ["message"] = Text(message, Math.Max(ShortestCut, room / 4)) };
        if (frames.Length > 0) error["stack"] = Text($"{name}: {error["message"]}\n{frames}", Math.Max(ShortestCut, room / 2));
        if (thrown.Data is { Count: > 0 } data && !IsFull() && Value(data, 0) is JsonObject fields) error["properties"] = fields;
        if (thrown.InnerException is null || IsFull()) return error;
        truncated |= depth >= MaxErrorDepth;
        if (depth >= MaxErrorDepth) return error;
        return thrown is AggregateException many
            ? error.With("errors", Items(many.InnerExceptions, inner => Error((Exception)inner!, depth + 1)))
            : error.With("cause", Error(thrown.InnerException, depth + 1));
    }

    private void Spend(int wireBytes, int heapBytes)
    {
        room -= wireBytes;
        heap += heapBytes;
    }
}
