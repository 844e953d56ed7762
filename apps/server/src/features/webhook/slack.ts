/** Slack refuses a block with more than 3,000 characters. */
const BLOCK_LENGTH = 2900;

/**
 * Slack reads `<…>` as a link or a mention. Mattermost and others that take Slack's format also read a bare `@all`
 * and `[label](address)`, which a zero-width space breaks.
 */
function inert(text: string): string {
  const escaped = text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(/(?<!\w)@|\](?=\()/g, "$&\u200b");
  return escaped.length <= BLOCK_LENGTH ? escaped : `${escaped.slice(0, BLOCK_LENGTH).replace(/&\w*$|\p{Cs}$/u, "")}…`;
}

/** A message in which nothing of `sentence` is markup. */
export function slackMessage(sentence: string, link: string | undefined) {
  const text = inert(sentence);
  const footer = link && { type: "context", elements: [{ type: "mrkdwn", text: `<${link}|Open in Logtiller>` }] };
  return {
    text,
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [{ type: "section", text: { type: "plain_text", text, emoji: false } }, ...(footer ? [footer] : [])],
  };
}
