using System.Runtime.InteropServices;
using System.Text;

namespace Logtiller.Captures;

/// <summary>Folders that only the process's user can open. On Windows each user has a temporary folder of their own.</summary>
internal static class PrivateFolder
{
    private const int OwnerOnly = 0b111_000_000;
    private const int OwnerReadsAndWrites = 0b110_000_000;
    private const int Others = 0b000_111_111;
    private const int KindMask = 0xF000;
    private const int DirectoryKind = 0x4000;
    private static readonly bool IsWindows = RuntimeInformation.IsOSPlatform(OSPlatform.Windows);
    private static readonly bool IsMono = RuntimeInformation.FrameworkDescription.StartsWith("Mono", StringComparison.Ordinal);

    public static string User => IsWindows ? "user" : $"{EffectiveUser()}";

    /// <summary>Makes the folder if it is missing.</summary>
    /// <exception cref="IOException">Another user could read what is put there, or plant a file.</exception>
    public static void Ensure(string folder)
    {
        Directory.CreateDirectory(IsWindows ? folder : Path.GetDirectoryName(folder));
        if (IsWindows) return;
        _ = MakeDirectory(Native(folder), OwnerOnly);
        int[] status = new int[64];
        bool found = (IsMono ? MonoLinkStatus(Native(folder), status) : LinkStatus(Native(folder), status)) == 0;
        var (mode, owner) = (status[1], (uint)status[2]);
        if (!found || (mode & KindMask) != DirectoryKind || (mode & Others) != 0 || owner != EffectiveUser())
        {
            throw new IOException($"{folder} is not a folder that only this user can open");
        }
    }

    public static void Restrict(string file)
    {
        if (!IsWindows) _ = ChangeMode(Native(file), OwnerReadsAndWrites);
    }

    private static byte[] Native(string path) => Encoding.UTF8.GetBytes(path + '\0');

    // .NET has no API for a file's owner. The runtime's own shim gives flags, mode and owner in one layout on every Unix.
    [DllImport("System.Native", EntryPoint = "SystemNative_LStat")]
    private static extern int LinkStatus(byte[] path, [Out] int[] status);

    [DllImport("System.Native", EntryPoint = "SystemNative_LStat2")]
    private static extern int MonoLinkStatus(byte[] path, [Out] int[] status);

    [DllImport("libc", EntryPoint = "mkdir")]
    private static extern int MakeDirectory(byte[] path, int mode);

    [DllImport("libc", EntryPoint = "chmod")]
    private static extern int ChangeMode(byte[] path, int mode);

    [DllImport("libc", EntryPoint = "geteuid")]
    private static extern uint EffectiveUser();
}
