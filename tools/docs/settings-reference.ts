import { join } from 'node:path';
import { addressesOf } from '../../src/commands/register-writes';
import { catalogOf } from '../../src/commands/settings/catalog';
import type { Model } from '../../src/device/model';
import { MODELS } from '../../src/index';
import { hex } from '../../src/support/format';
import { rowsOf, type Row } from './setting-rows';

export const REFERENCE_FILE = join(__dirname, '../../../docs/settings-reference.md');

const INTRODUCTION = `# Settings reference

Every path of the [settings commands](settings.md). \`npm run docs\` generates this page.

- \`ch1..ch6\` means all six. The register is that of the first, and \`+16\` is the decimal distance to the next.
- Registers are hexadecimal, except for the four-channel recorder.
- A number has a step of 1, unless a step is given. A float has 32 bits.
- A flag is true or false. \`text(16)\` is up to 16 Windows-1251 characters. A time is ISO 8601, in the years 2000 to 2099.
- Of several names, choose one. A list takes any number of them.`;

function placeOf({ id }: Model, { field, strides }: Row): string {
  const [first = 0, ...others] = addressesOf([field]);
  const ends = [first, ...others.slice(-1)].map((address) =>
    id === 'recorder4ch' ? String(address) : hex(address, 4),
  );
  const { shift = 0, width = 16 } = others.length === 0 ? (field.slots[0] ?? {}) : {};
  const part =
    width === 16
      ? ''
      : width === 8
        ? ` ${shift === 0 ? 'low' : 'high'} byte`
        : ` bits ${shift}–${shift + width - 1}`;
  return ends.join('–') + part + strides.map((stride) => `, +${stride}`).join('');
}

function sectionOf(model: Model): string {
  const { leaves } = catalogOf(model);
  const registers = addressesOf(leaves.map(({ field }) => field)).length;
  const table = (rows: Row[]): string =>
    [
      // Padded to its longest list of choices, the table would be unreadable as text.
      '<!-- prettier-ignore -->',
      '| path | meaning | по-русски | values | register |',
      '| --- | --- | --- | --- | --- |',
      ...rows.map(
        (row) =>
          `| \`${row.keys.join('.')}\` | ${row.labels.join(' | ')} | ${row.values} | ${placeOf(model, row)} |`,
      ),
    ].join('\n');
  return `## \`${model.id}\`: ${model.title['en-US']}\n\n${leaves.length} settings in ${registers} registers.\n\n${table(rowsOf(model))}`;
}

export function settingsReference(): string {
  const models: Model[] = Object.values(MODELS);
  return `${[INTRODUCTION, ...models.map(sectionOf)].join('\n\n')}\n`;
}
