using System.Reflection;

namespace Logtiller.Log4Net;

/// <summary>
/// log4net locks a logger's list of appenders for as long as one of them is writing. To wait for a stuck one without a
/// limit would keep every override from ending.
/// </summary>
internal static class AppenderList
{
    private const int LongestWaitMs = 500;
    private static readonly FieldInfo? Wrapper = FieldOf(typeof(Logger));
    private static readonly FieldInfo? Inner = Wrapper is null ? null : FieldOf(Wrapper.FieldType);

    /// <summary>False with a log4net whose internals have changed; changes then wait for as long as it takes.</summary>
    public static bool CanTimeOut => Inner is not null;

    /// <returns>False, with nothing changed, if the list stays locked.</returns>
    public static bool TryChange(Logger logger, Action change)
    {
        // Which of the two it is depends on the build of log4net. Both let their holder enter again.
        object? gate = Inner?.GetValue(Wrapper!.GetValue(logger));
        var (slim, classic) = (gate as ReaderWriterLockSlim, gate as ReaderWriterLock);
        try
        {
            if (slim?.IsReadLockHeld == true || slim?.TryEnterWriteLock(LongestWaitMs) == false) return false;
            classic?.AcquireWriterLock(LongestWaitMs);
        }
        catch (ApplicationException)
        {
            return false;
        }
        try
        {
            change();
            return true;
        }
        finally
        {
            slim?.ExitWriteLock();
            classic?.ReleaseWriterLock();
        }
    }

    private static FieldInfo? FieldOf(Type owner) =>
        Array.Find(owner.GetFields(BindingFlags.Instance | BindingFlags.NonPublic), field => field.FieldType.Name is nameof(ReaderWriterLock) or nameof(ReaderWriterLockSlim));
}
