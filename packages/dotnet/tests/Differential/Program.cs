// The real log4net's side of e2e/differential.spec.ts: plays the cases in the first file, and writes the outcomes to the second.
using System.Globalization;
using System.Text;
using System.Text.Json;
using log4net;
using log4net.Config;
using log4net.Core;
using log4net.Util;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var cases = JsonSerializer.Deserialize<Case[]>(File.ReadAllText(args[0]), JsonSerializerOptions.Web)!;
File.WriteAllText(args[1], JsonSerializer.Serialize(cases.Select(Play)));

// What each file gained when it was opened, after each event, and when it was closed.
static List<string[]> Play(Case played)
{
    string folder = Directory.CreateTempSubdirectory("logtiller-differential-").FullName;
    Environment.SetEnvironmentVariable("OUT", folder);
    var repository = LogManager.CreateRepository(played.Configuration);
    XmlConfigurator.Configure(repository, new FileInfo(played.Configuration));

    var steps = new List<string[]>();
    int[] seen = new int[played.Files.Length];
    void Look() => steps.Add([.. played.Files.Select((name, index) =>
    {
        string text = Read(Path.Combine(folder, name));
        string gained = text[seen[index]..];
        seen[index] = text.Length;
        return gained;
    })]);

    Look();
    foreach (var logged in played.Events)
    {
        var properties = new PropertiesDictionary();
        foreach (var (key, value) in logged.Properties) properties[key] = ToValue(value);
        if (logged.Ndc.Length > 0) properties["NDC"] = string.Join(' ', logged.Ndc);
        // An event made from its data is the only kind whose time can be chosen. The logger still checks its level.
        repository.GetLogger(logged.Logger).Log(new LoggingEvent(typeof(Case), repository, new LoggingEventData
        {
            LoggerName = logged.Logger,
            Level = repository.LevelMap[logged.Level],
            TimeStampUtc = DateTime.UnixEpoch.AddTicks(logged.Time * TimeSpan.TicksPerMillisecond),
            Message = logged.Values is null ? logged.Message : new SystemStringFormat(CultureInfo.InvariantCulture, logged.Message, [.. logged.Values.Select(ToValue)]).ToString(),
            ExceptionString = logged.Exception,
            Properties = properties,
        }));
        Look();
    }
    repository.Shutdown();
    Look();
    Directory.Delete(folder, recursive: true);
    return steps;
}

static string Read(string path)
{
    if (!File.Exists(path)) return "";
    using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.UTF8);
    return reader.ReadToEnd();
}

static object? ToValue(JsonElement value) => value.ValueKind switch
{
    JsonValueKind.Number when value.TryGetInt32(out int whole) => whole,
    JsonValueKind.Number when value.TryGetInt64(out long large) => large,
    JsonValueKind.Number => value.GetDouble(),
    JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
    _ => value.GetString(),
};

internal sealed record Case(string Configuration, string[] Files, Logged[] Events);

internal sealed record Logged(long Time, string Logger, string Level, string Message, JsonElement[]? Values, Dictionary<string, JsonElement> Properties, string[] Ndc, string? Exception);
