// Runs the docs' programs, which it gets as JSON. It has a process of its own, because they leave pollers running.
const { mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const library = require('#src/index');

const AsyncFunction = (async () => {}).constructor;

async function main() {
  // A sample may go on from "a relay that has had a fault" and "its backup".
  const bus = library.createBus({ transport: 'simulator', baudRate: 921_600 });
  const relay = library.openDevice(bus, 'rs80');
  bus.simulator.at(1).fault();
  await sleep(1000);
  const backup = await library.readSettings(relay);
  for (const { page, text } of JSON.parse(readFileSync(0, 'utf8'))) {
    const program = text.replace(/^import (\{[^}]*\}) from ('.*');/m, 'const $1 = require($2);');
    const run = new AsyncFunction('require', 'relay', 'backup', `{\n${program}\n}`);
    await run(() => library, relay, backup).catch((error) => console.error(page, error));
  }
  await sleep(500);
}

const folder = mkdtempSync(join(tmpdir(), 'substation-'));
process.chdir(folder);
main().then(() => {
  process.chdir(tmpdir());
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.exit();
});
