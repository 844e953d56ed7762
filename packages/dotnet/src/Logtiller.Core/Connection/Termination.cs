using System.Reflection;

namespace Logtiller.Connection;

/// <summary>
/// Watches for SIGTERM and SIGINT, which since .NET 10 end a process without <see cref="AppDomain.ProcessExit"/>. It cancels
/// neither, so the process ends as it would have. The API is newer than .NET Standard 2.0, and so is found by name.
/// </summary>
internal sealed class Termination : IDisposable
{
    private static readonly Type? Registration = Type.GetType("System.Runtime.InteropServices.PosixSignalRegistration, System.Runtime.InteropServices");
    private readonly List<IDisposable> registrations = [];

    /// <param name="ending">Called unless a handler of the application's has already cancelled the signal.</param>
    public Termination(Action ending)
    {
        Action<object> handle = context =>
        {
            if (context.GetType().GetProperty("Cancel")?.GetValue(context) is not true) ending();
        };
        try
        {
            if (Registration?.GetMethod("Create") is not { } create) return;
            var parameters = create.GetParameters();
            var handler = Delegate.CreateDelegate(parameters[1].ParameterType, handle.Target, handle.Method);
            foreach (string signal in (string[])["SIGTERM", "SIGINT"]) registrations.Add((IDisposable)create.Invoke(null, [Enum.Parse(parameters[0].ParameterType, signal), handler]));
        }
        catch (Exception cause) when (cause is TargetInvocationException or ArgumentException or NotSupportedException)
        {
            // Some platforms have no signals.
        }
    }

    public void Dispose() => registrations.ForEach(each => each.Dispose());
}
