import { isDeepStrictEqual } from 'node:util';
import { catalogOf, dependsOn, describeSettings } from '../../src/commands/settings/catalog';
import type { Model } from '../../src/device/model';
import type { Role, Setting } from '../../src/device/setting';
import { isField, type Description } from '../../src/registers/description';
import { RegisterImage } from '../../src/registers/image';
import { allowedBy } from '../../src/registers/validate';
import { LANGUAGES } from '../../src/support/label';
import { TimeZone } from '../../src/support/time-zone';

export interface Row {
  /** A run of like members stands as `di1..di4`. */
  keys: string[];
  /** In each language. */
  labels: string[];
  values: string;
  field: Setting;
  /** For each run in the path, how many registers lie from one member to the next. */
  strides: number[];
}

const NOTES: Readonly<Partial<Record<Role, string>>> = {
  readOnly: 'read-only',
  gauge: 'read-only, and never compared',
  link: 'needs `allowDisconnect`',
};

const NOTHING_KNOWN = new RegisterImage(new TimeZone('UTC'));

const addressOf = (field: Setting): number => Math.min(...field.slots.map(({ address }) => address));

/** What an error says in a sentence, in the few words of a table's cell. */
const SHORT_FORMS: readonly [RegExp, string][] = [
  [/^true or false$/, 'flag'],
  [/^a number that a 32-bit float can hold$/, 'float'],
  [/^a number from (\S+) to /, '$1…'],
  [/ in steps of 1$/, ''],
  [/ in steps of /, ', step '],
  [/^text of at most (\d+) Windows-1251 characters$/, 'text($1)'],
  [/^a time such as .*/, 'time'],
  [/^one of /, ''],
  [/^a list of any of /, 'list: '],
  // A run of like names, such as di1, di2, di3.
  [/\b(([a-z]+)\d+([A-Za-z]*))(?:, \2\d+\3)+, (\2\d+\3)\b/g, '$1..$4'],
];

function valuesOf(model: Model, field: Setting): string {
  const scale = catalogOf(model).leaves.find((leaf) => dependsOn(field, leaf.field));
  const origin = scale ? `\`${scale.keys.at(-1) ?? ''}\`` : 'the relay’s variant';
  const isScaled = field.shape.kind === 'number' && field.uses.length > 0;
  const allowed = isScaled
    ? `follows ${origin}`
    : SHORT_FORMS.reduce(
        (text, [long, short]) => text.replace(long, short),
        allowedBy(field.shape, NOTHING_KNOWN)['en-US'],
      );
  return [allowed, field.rule?.allowed['en-US'], field.role && NOTES[field.role]].filter(Boolean).join('; ');
}

/** A model's settings, with runs of like groups folded into one. */
export function rowsOf(model: Model): Row[] {
  const labels = LANGUAGES.map(
    (language) => new Map(describeSettings(model, language).map(({ path, label }) => [path, label])),
  );
  const rowsIn = (group: Description<Setting>, above: string): Row[] => {
    const members = Object.entries(group).map(([key, node]): Member => {
      const path = above + key;
      if (!isField(node)) return { key, rows: rowsIn(node, `${path}.`) };
      const row = {
        keys: [],
        labels: labels.map((all) => all.get(path) ?? ''),
        values: valuesOf(model, node),
      };
      return { key, rows: [{ ...row, field: node, strides: [] }] };
    });
    return runsOf(members).flatMap(([first, ...others]) => {
      const [second] = others;
      const key = second ? `${first.key}..${others.at(-1)?.key ?? ''}` : first.key;
      const stride = second ? [strideBetween(first, second) ?? 0] : [];
      return first.rows.map((row) => ({
        ...row,
        labels: row.labels.map((text) => (second && row.keys.length === 0 ? `${text}…` : text)),
        keys: [key, ...row.keys],
        strides: [...stride, ...row.strides],
      }));
    });
  };
  return rowsIn(model.settings.fields, '');
}

interface Member {
  key: string;
  rows: Row[];
}

function runsOf(members: readonly Member[]): [Member, ...Member[]][] {
  const runs: [Member, ...Member[]][] = [];
  for (const member of members) {
    const run = runs.at(-1);
    const stride = run && strideBetween(run.at(-1) ?? run[0], member);
    if (run && stride && (!run[1] || stride === strideBetween(run[0], run[1]))) run.push(member);
    else runs.push([member]);
  }
  return runs;
}

/** Undefined unless the two differ in nothing but their number and one distance. */
function strideBetween(a: Member, b: Member): number | undefined {
  const essence = ({ key, rows }: Member): unknown => [
    key.replace(/[1-9]\d*$/, '#'),
    rows.map(({ keys, values, strides, field }) => [
      keys,
      values,
      strides,
      field.slots.map(({ shift }) => shift),
    ]),
  ];
  if (!isDeepStrictEqual(essence(a), essence(b))) return undefined;
  const distances = new Set(
    a.rows.map((row, index) => addressOf((b.rows[index] ?? row).field) - addressOf(row.field)),
  );
  return distances.size === 1 ? [...distances][0] : undefined;
}
