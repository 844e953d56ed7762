using System.Diagnostics;
using System.Net;
using System.Runtime.InteropServices;
using Logtiller.Control;
using Logtiller.Events;

namespace Logtiller;

/// <summary>The part of an agent that works with or without a server: the buffer, the overrides in force and the counters.</summary>
internal sealed class AgentRuntime : IDisposable
{
    /// <summary>Reading an event runs the application's <c>ToString</c>, which may log.</summary>
    [ThreadStatic]
    private static bool recording;

    public AgentRuntime(Hierarchy hierarchy, AgentSettings settings)
    {
        Settings = settings;
        Buffer = new EventBuffer(settings.MaxEvents, settings.MaxBytes);
        Redactor = new Redactor(settings.RedactKeys, settings.RedactPatterns);
        Recorder = new FlightRecorder(Buffer, Instance);
        Controller = new Controller(hierarchy, settings, Record);
        Controller.Start();
    }

    /// <summary>A new identity for each agent, because its events are numbered from 1.</summary>
    public JsonObject Instance { get; } = DescribeInstance();
    public string InstanceId => Instance.Required<string>("id");
    public AgentSettings Settings { get; }
    public EventBuffer Buffer { get; }
    public Redactor Redactor { get; }
    public FlightRecorder Recorder { get; }
    public Rates Rates { get; } = new();
    public Controller Controller { get; }

    public View View => Controller.View ?? throw new InvalidOperationException("The agent has not read the logger hierarchy yet.");

    public void Dispose() => Controller.Dispose();

    private static JsonObject DescribeInstance()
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
        };
    }

    /// <summary>Runs inside each enabled log call. Never throws, and waits for nothing but a few locks held for moments.</summary>
    private void Record(LoggingEvent logged)
    {
        if (recording) return;
        recording = true;
        try
        {
            string? logger = Controller.Loggers.NameOf(logged);
            var (reach, payer) = Controller.Overlay.Admit(logged, logger);
            if (reach == Reach.Nowhere) return;
            if (payer?.Meter.Charge(payer) == true) Controller.Exhausted(payer);
            Rates.Count(logger);
            if (Names.Covers(Settings.HiddenLoggers, logger)) return;

            var context = EventContext.Of(logged);
            var kept = EventFreezer.Freeze(logged, logger, context, reach == Reach.ConsoleOnly, Redactor);
            Buffer.Add(kept);
            if (kept.LevelValue < Level.Error.Value || Controller.View?.Applied is not { Length: > 0 } applied) return;
            Recorder.ErrorLogged(kept, [.. applied.Where(each => each.FlightRecorder && Names.IsWithin(logger, each.Logger) && each.HoldsIn(context))]);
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
}
