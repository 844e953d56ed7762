/** A filter for the overrides in force. It leaves out one whose time is up, even before its end has been recorded. */
export function activeNow() {
  return { endedAt: null, OR: [{ expiresAt: null }, { expiresAt: { gt: new Date() } }] };
}
