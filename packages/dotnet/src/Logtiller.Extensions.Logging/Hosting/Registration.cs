using System.Diagnostics;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Logtiller.Extensions.Logging;

/// <summary>
/// Wraps a host's <see cref="ILoggerFactory"/>. A provider would not do: it sees only what the filter rules let through, and
/// nothing at all once Serilog has replaced the factory.
/// </summary>
internal sealed class Registration
{
    /// <summary>A factory that is registered after ours replaces it. This event is the only public hook that comes after all registrations.</summary>
    private static readonly Lazy<IDisposable> HostBuilding = new(() => DiagnosticListener.AllListeners.Subscribe(new Observer<DiagnosticListener>(listener =>
    {
        if (listener.Name != "Microsoft.Extensions.Hosting") return;
        listener.Subscribe(new Observer<KeyValuePair<string, object?>>(announced =>
        {
            if (announced is { Key: "HostBuilding", Value: IHostBuilder builder }) builder.ConfigureServices((_, services) => In(services)?.WrapFactory(services));
        }));
    })));

    private Action<AgentOptions>? configure;
    private ServiceDescriptor? wrapper;
    private int created;

    /// <summary>A second call only adds its options.</summary>
    public static void Add(IServiceCollection services, Action<AgentOptions>? configure)
    {
        var registration = In(services);
        if (registration is null) services.AddLogging().AddSingleton(registration = new Registration());
        registration.configure += configure;
        registration.WrapFactory(services);
        _ = HostBuilding.Value;
    }

    private static Registration? In(IServiceCollection services) => services.FirstOrDefault(each => each.ServiceType == typeof(Registration))?.ImplementationInstance as Registration;

    private static Output[] OutputsOf(ILoggerFactory factory, bool appliesRules, IServiceProvider services) =>
        appliesRules ? [.. services.GetServices<ILoggerProvider>().Select(Output.Of)] : [Output.Of(factory)];

    private void WrapFactory(IServiceCollection services)
    {
        var original = services.LastOrDefault(each => each.ServiceType == typeof(ILoggerFactory) && !each.IsKeyedService);
        if (original is null || original == wrapper) return;
        // The container builds it, and disposes of it, as it would have.
        if (original.ImplementationType is { } type) services.Add(new ServiceDescriptor(type, type, ServiceLifetime.Singleton));
        services[services.IndexOf(original)] = wrapper = ServiceDescriptor.Singleton<ILoggerFactory>(provider => Create(provider, original));
    }

    private ILoggerFactory Create(IServiceProvider services, ServiceDescriptor original)
    {
        int createdBefore = created;
        var inner = (ILoggerFactory)(original.ImplementationInstance ?? original.ImplementationFactory?.Invoke(services) ?? services.GetRequiredService(original.ImplementationType!));
        // Another library has decorated our earlier wrapper, which is nearer to the providers.
        if (created != createdBefore) return inner;
        created++;
        var options = new AgentOptions();
        if (services.GetService<IConfiguration>()?.GetSection("Logtiller") is { } section) OptionsSection.Read(section, options);
        configure?.Invoke(options);

        var factory = new ObservedLoggerFactory(inner, ownsInner: original.ImplementationFactory is not null);
        if (!options.IsOn) return factory;
        // Tools that build the host, such as "dotnet ef", and developers' machines have no token.
        if ((AgentSettings.Given(options.Token, "TOKEN") ?? Agent.FirstSettings?.Token) is null)
        {
            Faults.Report("The agent is not started, because it has no token. Set LOGTILLER_TOKEN or Logtiller:Token; or LOGTILLER_ENABLED=false, to do without this message.");
            return factory;
        }
        var settings = new AgentSettings(options, Agent.FirstSettings, services.GetService<IHostEnvironment>()?.ApplicationName);
        // The second is the factory of Microsoft.Extensions.Telemetry. Only these take the container's providers and rules.
        bool appliesRules = original.ImplementationType?.FullName is "Microsoft.Extensions.Logging.LoggerFactory" or "Microsoft.Extensions.Logging.ExtendedLoggerFactory";
        factory.Start(settings, OutputsOf(inner, appliesRules, services), appliesRules ? services.GetRequiredService<IOptionsMonitor<LoggerFilterOptions>>() : null);
        return factory;
    }

    private sealed class Observer<T>(Action<T> next) : IObserver<T>
    {
        public void OnNext(T value) => next(value);

        public void OnError(Exception error)
        {
        }

        public void OnCompleted()
        {
        }
    }
}
