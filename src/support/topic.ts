/** Percent-encodes these characters as in a URL. Also encodes a `%` that would look like such an escape. */
export function percentEncode(text: string, characters: RegExp): string {
  return text.replace(/%(?=[\dA-F]{2})/g, '%25').replace(characters, encodeURIComponent);
}

/** MQTT has no way to publish under a topic with wildcards or control characters. */
export const publishable = (topic: string): string => percentEncode(topic, /[+#\p{Cc}]/gu);

/** Below `values` stands one name from a user's table, whatever it holds. */
const NAMED = /^values\.(.+)$/s;

/** The keys that lead to a point in a state. */
export function keysOf(path: string): string[] {
  const name = NAMED.exec(path)?.[1];
  return name === undefined ? path.split('.') : ['values', name];
}

/** A point as the last levels of a topic. */
export function levelsOf(path: string): string {
  const name = NAMED.exec(path)?.[1];
  return name === undefined ? path.replaceAll('.', '/') : `values/${percentEncode(name, /[/+#\p{Cc}]/gu)}`;
}
