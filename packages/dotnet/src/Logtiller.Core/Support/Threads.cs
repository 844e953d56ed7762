namespace Logtiller.Support;

/// <summary>The agent works on threads of its own, because a starved thread pool is one of the incidents that it is for.</summary>
internal static class Threads
{
    /// <summary>The thread keeps no process alive, and an exception on it does not end the process.</summary>
    public static void Start(string name, Action work)
    {
        void Contained()
        {
            try
            {
                work();
            }
            catch (Exception cause) when (cause is not ThreadAbortException)
            {
                Faults.Report($"The thread \"{name}\" failed", cause);
            }
        }

        // It must not inherit, and keep alive, the context of whichever request starts it.
        using (ExecutionContext.IsFlowSuppressed() ? (IDisposable?)null : ExecutionContext.SuppressFlow())
        {
            new Thread(Contained) { IsBackground = true, Name = name }.Start();
        }
    }
}
