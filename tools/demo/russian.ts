// The Russian examples and the Russian demo are the English ones, with the texts of russian.json.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mapValues } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import { makeRoom, type FlowNode } from './layout';

/** Russian by English. A text of several lines has an entry for each line. */
const TEXTS = new Map(
  Object.entries(
    JSON.parse(readFileSync(join(__dirname, '../../../tools/demo/russian.json'), 'utf8')) as Record<
      string,
      string
    >,
  ),
);

/** The properties that people read, at any depth of a node. */
// prettier-ignore
const TEXT_KEYS = new Set([
  'name', 'label', 'labels', 'info', 'title', 'tooltip', 'inputLabels', 'outputLabels', 'table', 'sheet',
  'birthPayload', 'closePayload', 'willPayload',
]);

type Translate = (line: string) => string;

function isText(holder: Record<string, unknown>, key: string): boolean {
  // These expressions hold the words that a node shows.
  if (key === 'statusVal') return holder.statusType === 'jsonata';
  if (key === 'value') return holder.type === 'ui-text' && holder.valueType === 'jsonata';
  if (key === 'units') return holder.type === 'ui-gauge';
  return TEXT_KEYS.has(key) || (key === 'v' && holder.p === 'user');
}

function translateText(text: unknown, translate: Translate): unknown {
  if (typeof text === 'string') return text.replace(/.+/g, translate);
  if (Array.isArray(text)) return text.map((part) => translateText(part, translate));
  return isRecord(text) ? mapValues(text, (part) => translateText(part, translate)) : text;
}

/** A variable's name is no text, and its form is in both languages already. */
const inRussianVariable = (variable: Record<string, unknown>): object =>
  variable.value === 'en-US' ? { ...variable, value: 'ru' } : variable;

function translateNode(node: unknown, translate: Translate): unknown {
  if (Array.isArray(node)) return node.map((part) => translateNode(part, translate));
  if (!isRecord(node)) return node;
  return mapValues(node, (value, key) => {
    if (key === 'env' && Array.isArray(value)) return value.map(inRussianVariable);
    if (value === 'en-US') return 'ru';
    return (isText(node, key) ? translateText : translateNode)(value, translate);
  });
}

/** The flow with Russian texts, and with Russian as the language of its nodes and their errors. */
export function inRussian(flow: string): string {
  const english = JSON.parse(flow) as FlowNode[];
  const russian = translateNode(english, (line) => TEXTS.get(line) ?? line) as FlowNode[];
  return JSON.stringify(makeRoom(english, russian), null, 2);
}

/** Every line of text in a flow, once. */
export function textsOf(flow: string): string[] {
  const lines = new Set<string>();
  translateNode(JSON.parse(flow), (line) => {
    lines.add(line);
    return line;
  });
  return [...lines];
}

/** The lines that `inRussian` leaves in English. */
export const untranslatedIn = (flow: string): string[] => textsOf(flow).filter((line) => !TEXTS.has(line));
