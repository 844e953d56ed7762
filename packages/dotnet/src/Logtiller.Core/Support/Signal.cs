namespace Logtiller.Support;

/// <summary>Wakes one waiting thread. Signals that come while it is busy count as one.</summary>
internal sealed class Signal
{
    private readonly object gate = new();
    private bool raised;

    public void Raise()
    {
        lock (gate)
        {
            raised = true;
            Monitor.Pulse(gate);
        }
    }

    /// <returns>Whether it was raised before the time-out.</returns>
    public bool Wait(int timeoutMs)
    {
        lock (gate)
        {
            if (!raised) Monitor.Wait(gate, timeoutMs);
            (bool was, raised) = (raised, false);
            return was;
        }
    }
}
