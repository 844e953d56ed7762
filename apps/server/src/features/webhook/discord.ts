/** Discord refuses more than 2,000 characters. Escaping can double the sentence, and the link follows it. */
const SENTENCE_LENGTH = 900;
const MAX_LENGTH = 2000;
const SUPPRESS_EMBEDS = 1 << 2;

/** A message in which nothing of `sentence` is markup or a mention. */
export function discordMessage(sentence: string, link: string | undefined) {
  const shown =
    sentence.length <= SENTENCE_LENGTH ? sentence : `${sentence.slice(0, SENTENCE_LENGTH).replace(/\p{Cs}$/u, "")}…`;
  const text = shown.replace(/[\\*_~`|[\]<>#@]/g, "\\$&");
  const linked = link && `${text}\n[Open in Logtiller](<${link}>)`;
  return {
    content: linked && linked.length <= MAX_LENGTH ? linked : text,
    allowed_mentions: { parse: [] },
    flags: SUPPRESS_EMBEDS,
  };
}
