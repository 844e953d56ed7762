using Logtiller;
using Logtiller.Extensions.Logging;

namespace Microsoft.Extensions.Hosting;

/// <summary>Adds the Logtiller agent to a host.</summary>
public static class LogtillerHostingExtensions
{
    /// <summary>
    /// Puts everything that the application logs through <c>ILogger</c> in the Logtiller console. It may come before or after
    /// the calls that set up logging. The agent starts when the host is built, and stops when the host is disposed of.
    /// Without a token it says so on standard error and does not start; any other invalid option makes building the host
    /// throw an <see cref="ArgumentException"/>.
    /// </summary>
    /// <param name="builder">The application's builder.</param>
    /// <param name="configure">Takes precedence over the configuration section <c>Logtiller</c>, and that over the <c>LOGTILLER_</c> variables.</param>
    /// <returns>The same builder.</returns>
    public static IHostApplicationBuilder AddLogtiller(this IHostApplicationBuilder builder, Action<AgentOptions>? configure = null)
    {
        Registration.Add((builder ?? throw new ArgumentNullException(nameof(builder))).Services, configure);
        return builder;
    }

    /// <inheritdoc cref="AddLogtiller(IHostApplicationBuilder, Action{AgentOptions})"/>
    public static IHostBuilder AddLogtiller(this IHostBuilder builder, Action<AgentOptions>? configure = null) =>
        (builder ?? throw new ArgumentNullException(nameof(builder))).ConfigureServices((_, services) => Registration.Add(services, configure));
}
