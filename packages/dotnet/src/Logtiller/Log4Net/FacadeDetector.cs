using System.Collections.Concurrent;
using System.Reflection;

namespace Logtiller.Log4Net;

/// <summary>Finds out whether the process has loaded an <c>ILoggerProvider</c> that writes to log4net.</summary>
internal static class FacadeDetector
{
    public static readonly Notice Notice = new(
        "ilogger-in-front",
        "This application logs through ILogger, whose filter rules drop DEBUG before log4net sees it, so a level set here may have no effect. "
        + "Install the package Logtiller.Extensions.Logging, and add the line builder.AddLogtiller(); to Program.cs.");

    private static readonly ConcurrentQueue<Assembly> Unread = new();
    private static volatile bool found;

    static FacadeDetector()
    {
        AppDomain.CurrentDomain.AssemblyLoad += (_, loaded) =>
        {
            if (!found && !loaded.LoadedAssembly.IsDynamic) Unread.Enqueue(loaded.LoadedAssembly);
        };
        foreach (var assembly in AppDomain.CurrentDomain.GetAssemblies().Where(each => !each.IsDynamic)) Unread.Enqueue(assembly);
    }

    public static bool IsInFront()
    {
        while (Unread.TryDequeue(out var assembly)) found = found || HasProvider(assembly);
        return found;
    }

    private static bool HasProvider(Assembly assembly)
    {
        try
        {
            string[] references = [.. assembly.GetReferencedAssemblies().Select(each => each.Name)];
            return references.Contains("log4net")
                && references.Contains("Microsoft.Extensions.Logging.Abstractions")
                && Array.Exists(assembly.GetTypes(), type => type.GetInterface("Microsoft.Extensions.Logging.ILoggerProvider") is not null);
        }
        catch (Exception)
        {
            // An assembly whose types cannot be listed tells nothing.
            return false;
        }
    }
}
