namespace Logtiller.Events;

/// <summary>
/// A <see cref="RawEvent"/> copied into one array, which the next event can use again. Most of what a buffer costs is the
/// garbage collector's work on objects that outlive a collection, and a packed event of texts and numbers leaves it none.
/// </summary>
internal sealed class PackedEvent
{
    /// <summary>A longer text is kept by reference.</summary>
    private const int LongestCopied = 2000;

    /// <summary>The most characters by which the array may be too large, which <see cref="RawEvent.HeapBytes"/> allows for.</summary>
    private const int MostSlack = 96;

    // Each value begins with one of these, or else with its length as a text.
    private const char Null = '\uffff';
    private const char Int = '\ufffe';
    private const char Long = '\ufffd';
    private const char Double = '\ufffc';
    private const char Reference = '\ufffb';
    private const int NumberLength = 4;

    private char[] packed = [];
    private List<object>? references;
    private int propertyCount;
    private NamedLevel level = NamedLevel.Info;
    private string? logger;
    private string? template;
    private RawError? error;
    private bool truncated;

    /// <summary>Replaces what it held. Nobody may be reading it.</summary>
    public PackedEvent Pack(RawEvent raw)
    {
        int length = LengthOf(raw.Message) + LengthOf(raw.Span?.Trace) + LengthOf(raw.Span?.Span), at = 0;
        foreach (var member in raw.Properties) length += LengthOf(member.Key) + LengthOf(member.Value);
        if (packed.Length < length || packed.Length > length + MostSlack) packed = new char[length + (MostSlack / 2)];
        (references, propertyCount, level, logger, template, error, truncated) = (null, raw.Properties.Count, raw.Level, raw.Logger, raw.Template, raw.Error, raw.Truncated);

        Write(raw.Message, ref at);
        Write(raw.Span?.Trace, ref at);
        Write(raw.Span?.Span, ref at);
        foreach (var member in raw.Properties)
        {
            Write(member.Key, ref at);
            Write(member.Value, ref at);
        }
        return this;
    }

    /// <summary>Without the time and the size, which <see cref="BufferedEvent"/> has.</summary>
    public RawEvent Unpack()
    {
        int at = 0, referenced = 0;
        object? Next() => packed[at++] switch
        {
            Null => null,
            Int => (int)ReadNumber(ref at),
            Long => ReadNumber(ref at),
            Double => BitConverter.Int64BitsToDouble(ReadNumber(ref at)),
            Reference => references![referenced++],
            var length => new string(packed, (at += length) - length, length),
        };

        var (message, trace, span) = (Next()!, (string?)Next(), (string?)Next());
        var properties = new RawMembers();
        while (properties.Count < propertyCount) properties.Add(new((string)Next()!, Next()));
        return new RawEvent
        {
            Level = level,
            Logger = logger,
            Message = message,
            Template = template,
            Properties = properties,
            Error = error,
            Truncated = truncated,
            Span = trace is null ? null : new SpanIds(trace, span!),
        };
    }

    private static int LengthOf(object? value) => 1 + (value is string { Length: <= LongestCopied } text ? text.Length : value is int or long or double ? NumberLength : 0);

    private void Write(object? value, ref int at)
    {
        switch (value)
        {
            case string { Length: <= LongestCopied } text:
                packed[at++] = (char)text.Length;
                text.CopyTo(0, packed, at, text.Length);
                at += text.Length;
                break;
            case null:
                packed[at++] = Null;
                break;
            case int number:
                WriteNumber(Int, number, ref at);
                break;
            case long number:
                WriteNumber(Long, number, ref at);
                break;
            case double number:
                WriteNumber(Double, BitConverter.DoubleToInt64Bits(number), ref at);
                break;
            default:
                packed[at++] = Reference;
                (references ??= []).Add(value);
                break;
        }
    }

    private void WriteNumber(char kind, long bits, ref int at)
    {
        packed[at++] = kind;
        for (int part = 0; part < NumberLength; part++) packed[at++] = (char)(bits >> (16 * part));
    }

    private long ReadNumber(ref int at)
    {
        long bits = 0;
        for (int part = 0; part < NumberLength; part++) bits |= (long)packed[at++] << (16 * part);
        return bits;
    }
}
