const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { readAlarmConfig } = require('#src/alarms/config');
const { readCommandConfig } = require('#src/commands/config');
const { ERROR_CODES } = require('#src/index');
const { readNotifyConfig } = require('#src/notify/config');
const { readPollConfig } = require('#src/polling/config');
const { readStationConfig } = require('#src/station/config');

const ROOT = join(__dirname, '../..');

/** The names in the first column of the page's first table with that heading. */
function namesUnder(page, heading) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  const [table] = text.match(new RegExp(`^\\| ${heading} .*\\n(\\|.*\\n)+`, 'm'));
  return table.split('\n').flatMap((row) => row.split('|')[1]?.match(/(?<=`)[\w-]+(?=`)/g) ?? []);
}

describe('the reference pages', () => {
  it('list every error code', () => {
    assert.deepEqual(namesUnder('messages.md', 'code').sort(), [...ERROR_CODES].sort());
  });

  it('list every folder of the library', () => {
    const folders = readdirSync(join(ROOT, 'src')).filter((name) => !name.includes('.'));
    assert.deepEqual(namesUnder('architecture.md', 'folder').sort(), folders.sort());
  });

  for (const [page, config] of Object.entries({
    'alarms.md': readAlarmConfig({}),
    'devices.md': { ...readPollConfig({}), ...readCommandConfig({}) },
    'notify.md': readNotifyConfig({ steps: [{ to: 'duty' }] }),
    'station.md': readStationConfig({}),
  })) {
    it(`list every property in ${page}`, () => {
      const listed = ['name', ...namesUnder(page, 'property')];
      const missing = Object.keys(config).filter((name) => !listed.includes(name));
      assert.deepEqual(missing, []);
    });
  }
});
