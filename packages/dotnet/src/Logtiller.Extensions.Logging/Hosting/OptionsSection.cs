using System.Globalization;
using Microsoft.Extensions.Configuration;

namespace Logtiller.Extensions.Logging;

/// <summary>Reads the configuration section <c>Logtiller</c>. A misspelt key is refused, since it may have been meant to hide or lock something.</summary>
internal static class OptionsSection
{
    private static readonly Dictionary<string, Action<AgentOptions, IConfigurationSection>> Readers = new(StringComparer.OrdinalIgnoreCase)
    {
        [nameof(AgentOptions.Enabled)] = (options, entry) => options.Enabled = Flag(entry),
        [nameof(AgentOptions.Url)] = (options, entry) => options.Url = entry.Value,
        [nameof(AgentOptions.Token)] = (options, entry) => options.Token = entry.Value,
        [nameof(AgentOptions.Service)] = (options, entry) => options.Service = entry.Value,
        [nameof(AgentOptions.Environment)] = (options, entry) => options.Environment = entry.Value,
        [nameof(AgentOptions.MaxEvents)] = (options, entry) => options.MaxEvents = (int)Math.Min(int.MaxValue, Count(entry)),
        [nameof(AgentOptions.MaxBytes)] = (options, entry) => options.MaxBytes = Count(entry),
        [nameof(AgentOptions.ApplicationVersion)] = (options, entry) => options.ApplicationVersion = entry.Value,
        [nameof(AgentOptions.LastWordsFolder)] = (options, entry) => options.LastWordsFolder = entry.Value,
        [nameof(AgentOptions.ReadOnly)] = (options, entry) => options.ReadOnly = Flag(entry),
        [nameof(AgentOptions.LockedLoggers)] = (options, entry) => AddAll(entry, options.LockedLoggers),
        [nameof(AgentOptions.HiddenLoggers)] = (options, entry) => AddAll(entry, options.HiddenLoggers),
        [nameof(AgentOptions.RedactKeys)] = (options, entry) => AddAll(entry, options.RedactKeys),
        [nameof(AgentOptions.RedactPatterns)] = (options, entry) => AddAll(entry, options.RedactPatterns),
    };

    /// <exception cref="ArgumentException">Names the key at fault.</exception>
    public static void Read(IConfigurationSection section, AgentOptions options)
    {
        foreach (var entry in section.GetChildren().Where(each => !string.IsNullOrWhiteSpace(each.Value) || each.GetChildren().Any()))
        {
            if (Readers.TryGetValue(entry.Key, out var read)) read(options, entry);
            // JSON has no comments, so people write them as keys such as "//" and "_comment".
            else if (entry.Key.Length > 0 && char.IsLetter(entry.Key[0])) throw AgentSettings.Refuse($"\"{entry.Path}\" is not an option. They are {string.Join(", ", Readers.Keys)}.");
        }
    }

    private static bool Flag(IConfigurationSection entry) => bool.TryParse(entry.Value, out bool flag) ? flag : throw AgentSettings.Refuse($"\"{entry.Path}\" must be true or false.");

    private static long Count(IConfigurationSection entry) =>
        long.TryParse(entry.Value?.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out long count) ? count : throw AgentSettings.Refuse($"\"{entry.Path}\" must be a whole number.");

    /// <summary>One text counts as a list of one.</summary>
    private static void AddAll(IConfigurationSection entry, IList<string> list)
    {
        if (!string.IsNullOrEmpty(entry.Value)) list.Add(entry.Value!);
        foreach (var item in entry.GetChildren()) list.Add(item.Value ?? "");
    }
}
