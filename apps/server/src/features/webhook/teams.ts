/** A message for a Teams workflow: one Adaptive Card. A `TextRun`, unlike a `TextBlock`, is never read as Markdown. */
export function teamsMessage(sentence: string, link: string | undefined) {
  const content = {
    $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
    type: "AdaptiveCard",
    version: "1.2",
    body: [{ type: "RichTextBlock", inlines: [{ type: "TextRun", text: sentence }] }],
    actions: link ? [{ type: "Action.OpenUrl", title: "Open in Logtiller", url: link }] : [],
  };
  return {
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
  };
}
