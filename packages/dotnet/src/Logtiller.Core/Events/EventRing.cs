namespace Logtiller.Events;

/// <summary>A queue of events in order of <c>Seq</c>, which can be read from any of them. Not thread-safe.</summary>
internal sealed class EventRing
{
    private BufferedEvent?[] slots = new BufferedEvent?[64];
    private int first;

    public int Count { get; private set; }

    public long Bytes { get; private set; }

    public BufferedEvent this[int index] => slots[Wrap(first + index)]!;

    public void Push(BufferedEvent added)
    {
        if (Count == slots.Length)
        {
            var larger = new BufferedEvent?[Count * 2];
            for (int index = 0; index < Count; index++) larger[index] = this[index];
            (slots, first) = (larger, 0);
        }
        slots[Wrap(first + Count++)] = added;
        Bytes += added.HeapBytes;
    }

    public BufferedEvent Shift()
    {
        var oldest = this[0];
        slots[first] = null;
        first = Wrap(first + 1);
        Count--;
        Bytes -= oldest.HeapBytes;
        return oldest;
    }

    /// <summary>Adds the events after <paramref name="seq"/> to a list, until it has <paramref name="most"/>.</summary>
    public void CopyAfter(long seq, List<BufferedEvent> list, int most)
    {
        int low = 0;
        for (int high = Count; low < high;)
        {
            int middle = (low + high) / 2;
            if (this[middle].Seq <= seq) low = middle + 1;
            else high = middle;
        }
        while (low < Count && list.Count < most) list.Add(this[low++]);
    }

    /// <summary>The number of slots is a power of two.</summary>
    private int Wrap(int index) => index & (slots.Length - 1);
}
