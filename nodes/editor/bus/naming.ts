// Names and topics for found units, which no other device in the flows has.
import type { FoundUnit } from '../../../src/diagnostics/scan';
import { formValue, plainText } from '../common/form-values';
import { defaultTopicOf, deviceRuns, topicOf, type DeviceRun } from '../common/line-devices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';

export interface Naming {
  readonly name: string;
  /** Blank for the default. */
  readonly topic: string;
}

export const topicFor = ({ model, unit }: FoundUnit): string =>
  `${model === 'unknown' ? 'device' : model}/${unit}`;

/** While the bus's dialog is open. */
export function namingOf(bus: EditorNode, units: readonly FoundUnit[]): (found: FoundUnit) => Naming {
  // A node that has no bus yet is no device of any line.
  const runs = deviceRuns().filter(({ valueOf }) => valueOf('bus'));
  const own = runs.filter(({ valueOf }) => valueOf('bus') === bus.id);
  const others = runs.filter((run) => !own.includes(run));
  const busName = plainText(formValue(bus, 'name')).trim();

  const topics = new Set(runs.map(topicOf));
  const isFree = (prefix: string): boolean => !units.some((found) => topics.has(prefix + topicFor(found)));
  const prefix = [...prefixesOf(own), ''].find(isFree) ?? newPrefix(busName, topics);
  const number =
    /^line(\d+)\/$/.exec(prefix)?.[1] ?? new Set(others.map(({ valueOf }) => valueOf('bus'))).size + 1;
  const line = busName || t('scan.line', { number });

  const names = (some: readonly DeviceRun[]): unknown[] => some.map(({ valueOf }) => valueOf('name'));
  const [namesOnLine, namesElsewhere] = [[...names(own), ...units.map(({ name }) => name)], names(others)];
  return (found) => {
    const { model, unit, name: stored } = found;
    // Relays fresh from the factory all store the same name.
    const isUnique = namesOnLine.filter((other) => other === stored).length === 1;
    const title = stored ?? t(model === 'unknown' ? 'scan.device' : `choices.model.${model}`);
    const short = stored && isUnique ? stored : `${title} #${unit}`;
    let name = namesElsewhere.includes(short) ? `${short} (${line})` : short;
    for (let count = 2; namesElsewhere.includes(name); count++) name = `${short} (${line}, ${count})`;
    return { name, topic: prefix && prefix + topicFor(found) };
  };
}

/** What the bus's devices have in front of their default topics. */
function prefixesOf(runs: readonly DeviceRun[]): string[] {
  return runs.flatMap((run) => {
    const [topic, ending] = [topicOf(run), defaultTopicOf(run)];
    return topic.endsWith(`/${ending}`) ? topic.slice(0, -ending.length) : [];
  });
}

/** One level of a topic, made of the bus's name if it has one. */
function newPrefix(busName: string, topics: ReadonlySet<string>): string {
  const stem = (busName.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join('-');
  for (let number = stem ? 1 : 2; ; number++) {
    const prefix = stem ? `${stem}${number > 1 ? `-${number}` : ''}/` : `line${number}/`;
    if (![...topics].some((topic) => topic.startsWith(prefix))) return prefix;
  }
}
