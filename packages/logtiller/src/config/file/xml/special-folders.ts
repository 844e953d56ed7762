/** What `%envFolderPath{name}` stands for: .NET's special folder on Windows, and its usual counterpart elsewhere. */
export function specialFolders(): Record<string, string> {
  const { join } = process.getBuiltinModule("node:path");
  const home = process.getBuiltinModule("node:os").homedir();
  const { env } = process;
  const documents = join(home, "Documents");
  const desktop = join(home, "Desktop");
  return {
    ApplicationData: env.APPDATA ?? env.XDG_CONFIG_HOME ?? join(home, ".config"),
    LocalApplicationData: env.LOCALAPPDATA ?? env.XDG_DATA_HOME ?? join(home, ".local", "share"),
    CommonApplicationData: env.ProgramData ?? "/usr/share",
    UserProfile: home,
    Personal: documents,
    MyDocuments: documents,
    Desktop: desktop,
    DesktopDirectory: desktop,
  };
}
