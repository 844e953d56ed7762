namespace Logtiller.Support;

/// <summary>Wakes one waiting loop. Signals that come while it is busy count as one.</summary>
internal sealed class Signal
{
    private TaskCompletionSource<bool> raised = NewSource();

    public void Raise() => Volatile.Read(ref raised).TrySetResult(true);

    /// <summary>Ends when raised, or after the time-out. The caller then looks at what has changed.</summary>
    public async Task WaitAsync(int timeoutMs, CancellationToken cancellation)
    {
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timer.CancelAfter(timeoutMs);
        using (timer.Token.Register(Raise))
        {
            await raised.Task.ConfigureAwait(false);
        }
        Interlocked.Exchange(ref raised, NewSource());
        cancellation.ThrowIfCancellationRequested();
    }

    private static TaskCompletionSource<bool> NewSource() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
