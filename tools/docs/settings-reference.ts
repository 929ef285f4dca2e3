import { join } from 'node:path';
import { addressesOf } from '../../src/commands/register-writes';
import { catalogOf } from '../../src/commands/settings/catalog';
import type { Model } from '../../src/devices/model';
import { MODELS } from '../../src/devices/models';
import { hex } from '../../src/support/format';
import { rowsOf, type Row } from './setting-rows';

export const REFERENCE_FILE = join(__dirname, '../../../docs/settings-reference.md');

const INTRODUCTION = `# Settings reference

Every path that \`readSettings\` gives and \`writeSettings\` takes. For the commands, see [Settings](settings.md).

\`npm run docs\` generates this page from the register descriptions, and a test fails when it is stale.

\`ch1..ch6\` stands for a run of like members. The register is the first member's, and each next one lies the given number of registers further on. Registers are hexadecimal, but for the four-channel recorder's, as in the manuals. Distances are decimal.`;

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
