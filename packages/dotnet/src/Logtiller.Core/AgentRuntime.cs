using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Reflection;
using System.Runtime.InteropServices;
using Logtiller.Captures;

namespace Logtiller;

/// <summary>A log call in progress, as its source hands it over.</summary>
internal interface ILogCall : IEventContext
{
    /// <summary>As <see cref="Freeze"/> will have it. This may run the application's code.</summary>
    string Message { get; }

    /// <summary>Null where the library has none.</summary>
    string? Template { get; }

    /// <summary>Copies the event into the one given, and returns that. This may run the application's code.</summary>
    RawEvent Freeze(RawEvent into);
}

/// <summary>The part of an agent that works with or without a server: the buffer, the overrides in force and the counters.</summary>
internal sealed class AgentRuntime : IDisposable
{
    private const int DraftCharacters = 2048;

    /// <summary>Reading an event runs the application's <c>ToString</c>, which may log.</summary>
    [ThreadStatic]
    private static bool recording;

    /// <summary>Where this thread freezes its events, outside the buffer's lock. The buffer copies them.</summary>
    [ThreadStatic]
    private static RawEvent? draft;
    private readonly FlightRecorder recorder;

    public AgentRuntime(AgentSettings settings)
    {
        Settings = settings;
        Instance = DescribeInstance(settings.ApplicationVersion);
        Buffer = new EventBuffer(settings.MaxEvents, settings.MaxBytes);
        recorder = new FlightRecorder(this, settings.MaxBytes);
        Controller = new Controller(() => Settings);
    }

    /// <summary>A new identity for each agent, because its events are numbered from 1.</summary>
    public JsonObject Instance { get; }
    public string InstanceId => Instance.Required<string>("id");

    /// <summary>Its limits can tighten, when another part of the application starts the same agent.</summary>
    public AgentSettings Settings { get; set; }
    public EventBuffer Buffer { get; }
    public Rates Rates { get; } = new();
    public Controller Controller { get; }

    /// <summary>Captures that the server has not stored yet.</summary>
    public ConcurrentQueue<Capture> Captures { get; } = new();

    public View View => Controller.View ?? throw new InvalidOperationException("The agent has not read the logger hierarchy yet.");

    /// <summary>Runs inside each enabled log call. Never throws, and waits for nothing but a few locks held for moments.</summary>
    public void Record(string? logger, Admission admission, ILogCall call)
    {
        if (recording) return;
        recording = true;
        try
        {
            if (admission.Payer is { } payer && payer.Meter.Charge(payer)) Controller.Exhausted(payer);
            Rates.Count(logger);
            if (Names.Covers(Settings.HiddenLoggers, logger)) return;

            var (raw, consoleOnly) = (call.Freeze(draft ??= new RawEvent(DraftCharacters)), admission.Reach == Reach.ConsoleOnly);
            if (Controller.View is { Recorders.Length: > 0 } view && (view.HasTriggers || raw.Level.Value >= NamedLevel.Error.Value))
            {
                var kept = new BufferedEvent(raw, consoleOnly);
                Buffer.Add(kept);
                recorder.EventAdded(kept, view.Recorders, call);
            }
            else Buffer.Add(raw, consoleOnly);
        }
        catch (Exception cause)
        {
            Faults.Report("The agent could not keep an event", cause);
        }
        finally
        {
            recording = false;
        }
    }

    /// <summary>The digest of a call's statement; null if it cannot be told. Never throws.</summary>
    public long? StatementOf(ILogCall call)
    {
        if (recording) return null;
        recording = true;
        try
        {
            return Settings.Redactor.Statements.DigestOf(call);
        }
        catch (Exception cause)
        {
            Faults.Report("The agent could not tell an event's statement", cause);
            return null;
        }
        finally
        {
            recording = false;
        }
    }

    public void Dispose()
    {
        Controller.Dispose();
        recorder.Dispose();
    }

    private static JsonObject DescribeInstance(string? version)
    {
        using var process = Process.GetCurrentProcess();
        string host = Dns.GetHostName().Cut(255);
        return new JsonObject
        {
            ["id"] = $"{host.Cut(63)}-{process.Id}-{Guid.NewGuid().ToString("N").Substring(0, 5)}",
            ["host"] = host,
            ["pid"] = process.Id,
            ["startedAt"] = Clock.EpochMs(process.StartTime.ToUniversalTime()),
            ["runtime"] = RuntimeInformation.FrameworkDescription.Cut(100),
            ["agentVersion"] = typeof(AgentRuntime).Assembly.GetName().Version.ToString(3),
        }
        .With("applicationVersion", (version ?? Assembly.GetEntryAssembly()?.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion)?.Cut(100));
    }
}
