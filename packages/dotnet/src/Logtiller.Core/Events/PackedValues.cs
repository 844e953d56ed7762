namespace Logtiller.Events;

/// <summary>
/// A list of values in one array, which the next event can use again. Most of what a buffer costs is the garbage
/// collector's work on objects that outlive a collection, and packed texts and numbers leave it none. Any other value, and
/// any that does not fit, is kept by reference.
/// </summary>
internal struct PackedValues(int capacity)
{
    /// <summary>The most characters by which a copy's array may be too large, which <see cref="RawEvent.HeapBytes"/> allows for.</summary>
    private const int MostSlack = 96;

    // Each value begins with one of these, or else with its length as a text.
    private const char Null = '\uffff';
    private const char Int = '\ufffe';
    private const char Long = '\ufffd';
    private const char Double = '\ufffc';
    private const char Reference = '\ufffb';
    private const int NumberLength = 4;

    private char[] packed = capacity == 0 ? [] : new char[Math.Min(capacity, Reference)];
    private int length;
    private List<object?>? references;

    public void Clear() => (length, references) = (0, null);

    public void Add(object? value)
    {
        int room = packed.Length - length;
        switch (value)
        {
            case string text when text.Length < room:
                packed[length] = (char)text.Length;
                text.CopyTo(0, packed, length + 1, text.Length);
                length += 1 + text.Length;
                break;
            case null when room > 0:
                packed[length++] = Null;
                break;
            case int number when room > NumberLength:
                AddNumber(Int, number);
                break;
            case long number when room > NumberLength:
                AddNumber(Long, number);
                break;
            case double number when room > NumberLength:
                AddNumber(Double, BitConverter.DoubleToInt64Bits(number));
                break;
            default:
                if (room > 0) packed[length++] = Reference;
                (references ??= []).Add(value);
                break;
        }
    }

    /// <summary>Nothing may be added to either until it is cleared.</summary>
    public void CopyFrom(in PackedValues source)
    {
        (length, references) = (source.length, source.references);
        if (packed.Length < length || packed.Length > length + MostSlack) packed = new char[length + (MostSlack / 2)];
        Array.Copy(source.packed, packed, length);
    }

    public readonly List<object?> Unpack()
    {
        var values = new List<object?>(16);
        int referenced = 0;
        for (int at = 0; at < length;)
        {
            values.Add(packed[at++] switch
            {
                Null => null,
                Int => (int)ReadNumber(ref at),
                Long => ReadNumber(ref at),
                Double => BitConverter.Int64BitsToDouble(ReadNumber(ref at)),
                Reference => references![referenced++],
                var count => new string(packed, (at += count) - count, count),
            });
        }
        while (referenced < references?.Count) values.Add(references[referenced++]);
        return values;
    }

    private void AddNumber(char kind, long bits)
    {
        packed[length++] = kind;
        for (int part = 0; part < NumberLength; part++) packed[length++] = (char)(bits >> (16 * part));
    }

    private readonly long ReadNumber(ref int at)
    {
        long bits = 0;
        for (int part = 0; part < NumberLength; part++) bits |= (long)packed[at++] << (16 * part);
        return bits;
    }
}
