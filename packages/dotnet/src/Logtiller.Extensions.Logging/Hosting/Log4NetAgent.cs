using System.Reflection;

namespace Logtiller.Extensions.Logging;

/// <summary>
/// Adds the application's log4net repositories to the agent, if it has log4net. Behind <c>ILogger</c>, log4net's own levels
/// are a second gate that must open too. The code for that is the <c>Logtiller</c> assembly: the application's own if it
/// has installed that package, and otherwise the copy that this assembly carries.
/// </summary>
internal static class Log4NetAgent
{
    private static readonly Lazy<Assembly?> Loaded = new(() => Find("log4net") is { } log4net ? Find("Logtiller") ?? LoadCopy(log4net) : null);

    /// <returns>Gives the repositories up when it is disposed of; null without log4net.</returns>
    public static IDisposable? Join(AgentRuntime runtime)
    {
        try
        {
            return (IDisposable?)Loaded.Value?.GetType("Logtiller.Log4Net.Repositories", throwOnError: true).GetMethod("Claim").Invoke(null, [runtime, null]);
        }
        catch (Exception cause)
        {
            Faults.Report("The agent cannot control log4net, whose own levels therefore stay as they are", cause);
            return null;
        }
    }

    private static Assembly? Find(string name)
    {
        try
        {
            return Array.Find(AppDomain.CurrentDomain.GetAssemblies(), each => each.GetName().Name == name) ?? Assembly.Load(name);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private static Assembly LoadCopy(Assembly log4net)
    {
        using var resource = new BinaryReader(typeof(Log4NetAgent).Assembly.GetManifestResourceStream("Logtiller.dll"));
        var copy = Assembly.Load(resource.ReadBytes((int)resource.BaseStream.Length));
        // No binding redirect or package version stands behind the copy, so it takes whichever log4net the application has.
        Assembly[] needed = [log4net, typeof(AgentRuntime).Assembly];
        AppDomain.CurrentDomain.AssemblyResolve += (_, wanted) =>
            wanted.RequestingAssembly == copy ? Array.Find(needed, each => each.GetName().Name == new AssemblyName(wanted.Name).Name) : null;
        return copy;
    }
}
