namespace Logtiller;

/// <summary>What the <c>OTEL_</c> variables call the service, so that it has one name in traces and in the console.</summary>
internal static class OpenTelemetryVariables
{
    public static string? ServiceName => Environment.GetEnvironmentVariable("OTEL_SERVICE_NAME")?.Trim() is { Length: > 0 } name ? name : Attribute("service.name");

    public static string? ServiceVersion => Attribute("service.version");

    /// <summary>An entry of a list of <c>key=value</c>. The last of a key wins, as in the SDK.</summary>
    private static string? Attribute(string name) => (Environment.GetEnvironmentVariable("OTEL_RESOURCE_ATTRIBUTES") ?? "").Split(',')
        .Select(pair => pair.Split(['='], 2))
        .Where(parts => parts.Length == 2 && parts[0].Trim() == name)
        .Select(parts => Uri.UnescapeDataString(parts[1].Trim().Trim('"')).Trim())
        .LastOrDefault(value => value.Length > 0);
}
