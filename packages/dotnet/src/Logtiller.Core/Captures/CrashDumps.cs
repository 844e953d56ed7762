using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Logtiller.Captures;

/// <summary>The buffers that one service's processes left when an unhandled exception ended them.</summary>
internal sealed class CrashDumps(AgentSettings settings)
{
    /// <summary>A process that crashes at every start must not fill the disk.</summary>
    private const int FilesKept = 5;

    /// <summary>After this long, whoever claimed a file is taken to have died. The server stores a repeated upload once.</summary>
    private const int ClaimMs = 120_000;

    /// <summary>The time and the capture's id, then the time of a claim.</summary>
    private static readonly Regex FileName = new(@"^([0-9]+-[0-9a-f-]{36}\.json)(?:\.([0-9]{1,18}))?$");

    /// <summary>The shared temporary folder is anyone's, so ours in it is checked as well.</summary>
    private string Parent => settings.LastWordsFolder ?? Path.Combine(Path.GetTempPath(), $"logtiller-{PrivateFolder.User}");

    private string Folder
    {
        get
        {
            using var hash = SHA256.Create();
            return Path.Combine(Parent, string.Concat(hash.ComputeHash(Encoding.UTF8.GetBytes(settings.Identity)).Take(8).Select(part => part.ToString("x2", CultureInfo.InvariantCulture))));
        }
    }

    /// <summary>For a dying process. The file appears whole or not at all. Never throws.</summary>
    public void Write(AgentRuntime runtime, Exception thrown)
    {
        try
        {
            string message = $"Unhandled exception: {EventFreezer.Read(thrown, each => each.Message)}";
            var crash = new BufferedEvent(new EventFreezer(new RawEvent(), message, thrown).Finish(Clock.Now, NamedLevel.Fatal, null), consoleOnly: true);
            runtime.Buffer.Add(crash);
            List<BufferedEvent> events = [.. runtime.Buffer.ReadThrough(crash.Seq - 1), crash];
            var capture = Capture.Assemble("last-words", runtime.Instance, events, Limits.CaptureEvents, Limits.CaptureBytes, runtime.Settings.Redactor);

            string path = Path.Combine(CheckedFolder(), $"{crash.Time}-{capture["id"]}.json"), part = $"{path}.part";
            try
            {
                File.WriteAllBytes(part, Encoding.UTF8.GetBytes(JsonWriter.Write(capture)));
                PrivateFolder.Restrict(part);
                File.Move(part, path);
            }
            finally
            {
                File.Delete(part);
            }
            foreach (var old in Files().Reverse().Skip(FilesKept)) File.Delete(Path.Combine(Folder, old.Value));
        }
        catch (Exception cause)
        {
            Faults.Report("The crash dump could not be saved", cause);
        }
    }

    /// <summary>What earlier processes left, oldest first. Never throws.</summary>
    public List<Capture> Waiting()
    {
        static bool IsClaimed(Match name) => name.Groups[2].Success && Math.Abs(Clock.Now - long.Parse(name.Groups[2].Value, CultureInfo.InvariantCulture)) <= ClaimMs;
        try
        {
            return Directory.Exists(Folder) ? [.. Files().Where(name => !IsClaimed(name)).Select(Upload)] : [];
        }
        catch (Exception cause)
        {
            Faults.Report("Crash dumps cannot be read", cause);
            return [];
        }
    }

    private string CheckedFolder()
    {
        if (settings.LastWordsFolder is null) PrivateFolder.Ensure(Parent);
        PrivateFolder.Ensure(Folder);
        return Folder;
    }

    private IEnumerable<Match> Files() =>
        Directory.GetFiles(CheckedFolder()).Select(Path.GetFileName).OrderBy(name => name, StringComparer.Ordinal).Select(name => FileName.Match(name)).Where(name => name.Success);

    private Capture Upload(Match name)
    {
        string unclaimed = Path.Combine(Folder, name.Groups[1].Value);
        string? claimed = null;
        bool corrupt = false;
        JsonObject? Read()
        {
            try
            {
                // Only one of the instances that start together can rename it.
                string claim = $"{unclaimed}.{Clock.Now}";
                if (claimed is null) File.Move(Path.Combine(Folder, name.Value), claim);
                return JsonReader.Read(File.ReadAllText(claimed ??= claim)) as JsonObject ?? throw new FormatException("It is not a capture.");
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or FormatException)
            {
                corrupt = cause is FormatException;
                if (claimed is not null) Faults.Report($"The crash dump {unclaimed} cannot be read", cause);
                return null;
            }
        }
        return new Capture(Read, stored =>
        {
            if (claimed is null) return;
            if (stored || corrupt) File.Delete(claimed);
            else File.Move(claimed, unclaimed);
        });
    }
}
