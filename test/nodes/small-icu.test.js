const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { decodeWindows1251, encodeText } = require('#src/support/windows1251');
const manifest = require('../../package.json');

/** Runs in a process of its own, so it may use nothing from this file. */
async function withoutIcu(files) {
  delete globalThis.Intl;
  globalThis.TextDecoder = class extends TextDecoder {
    constructor(encoding = 'utf-8', options) {
      if (!/^utf-?(8|16le)$/.test(encoding)) throw new RangeError(`The "${encoding}" is not supported`);
      super(encoding, options);
    }
  };
  for (const file of files) require(file);
  const { createBus, openDevice } = require('./dist/src/index.js');
  const recorder = openDevice(createBus({ transport: 'simulator' }), 'alfalog');
  const { channels } = await recorder.readState();
  await recorder.close();
  try {
    createBus({ transport: 'simulator', timezone: 'Europe/Kyiv' });
  } catch ({ message }) {
    console.log(JSON.stringify([channels.ch1.name, message]));
  }
}

describe('a Node.js with small ICU, or none', () => {
  it('loads every node, reads a Cyrillic name, and says that it knows no zones', () => {
    const files = Object.values(manifest['node-red'].nodes).map((file) => `./${file}`);
    const program = `(${withoutIcu})(${JSON.stringify(files)})`;
    const cwd = join(__dirname, '../..');
    const [name, message] = JSON.parse(execFileSync(process.execPath, ['-e', program], { cwd }));
    assert.equal(name, 'Масло');
    assert.match(message, /knows no time zones\. Leave it blank/);
  });

  it('has the same Windows-1251 as a full one', () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const text = new TextDecoder('windows-1251').decode(bytes);
    assert.equal(decodeWindows1251(bytes), text);
    assert.deepEqual(encodeText(text), bytes);
  });
});
