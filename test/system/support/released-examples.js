// The released examples that the package no longer has in this form. Users still run them.
const assert = require('node:assert/strict');
const { existsSync, readFileSync, rmSync } = require('node:fs');
const { join, resolve } = require('node:path');
const { press, RELEASED, tappedExample } = require('./examples');

/** Keeps their ids apart from those of today's examples. */
const COPY = '-released';

/** The extensions of those files that exist in the user folder's `oscillograms`. */
const savedKinds = (nodeRed, files) =>
  Object.values(files)
    .filter((path) => path.startsWith(join(nodeRed.userDir, 'oscillograms')) && existsSync(path))
    .map((path) => path.slice(-3))
    .sort();

function scenariosIn(nodeRed) {
  const click = (id) => press(nodeRed, id + COPY);
  const tapped = (id) => nodeRed.tapped(id + COPY);
  const messageAt = (id, test) => nodeRed.message(id + COPY, test);
  const payloadAt = async (id, test = () => true) =>
    (await messageAt(id, (msg) => test(msg.payload))).payload;
  const fileText = (path) => readFileSync(resolve(nodeRed.userDir, path), 'utf8');
  return {
    async '03-journal-to-csv'() {
      await click('csv-fault');
      await nodeRed.until(() => tapped('csv-written').length >= 2);
      await click('csv-export');
      await messageAt('csv-written', (msg) => msg.command === 'readAll');
      const log = fileText('substation-files/faults-log.csv');
      const [heading, trip, reclosure] = log.split('\r\n').map((line) => line.split(';'));
      const cellsOf = (row) => ['type', 'ia', 'pickup'].map((name) => row[heading.indexOf(name)]);
      assert.deepEqual([heading[0], heading.length, trip.length], ['\uFEFFtime', 18, 18]);
      assert.deepEqual(cellsOf(trip), ['overcurrent1', '740', '7,5']);
      assert.deepEqual(cellsOf(reclosure), ['autoreclose1Operated', '', '']);
      assert.ok(fileText('substation-files/faults.csv').startsWith(log));
    },

    async '04-oscillogram-archive'() {
      await click('archive-fault');
      const { files } = await messageAt('archive-files');
      assert.deepEqual(savedKinds(nodeRed, files), ['cfg', 'dat']);
      await click('archive-list');
      assert.equal((await payloadAt('archive-slots')).length, 1);
    },

    async '05-settings-backup-and-drift'() {
      await click('settings-backup');
      await messageAt('settings-saved');
      await click('settings-change');
      await click('settings-check');
      const { changes } = await payloadAt('settings-drift');
      assert.deepEqual(changes, [{ path: 'overcurrent1.pickup', from: 9, to: 7.5 }]);
      await click('settings-print');
      const { filename } = await messageAt('settings-saved', (msg) => msg.filename.endsWith('.html'));
      assert.match(fileText(filename), /Differences, marked ≠: 1/);
    },

    async '07-bus-health'() {
      await click('health-scan');
      assert.deepEqual(await payloadAt('health-reports', Array.isArray), [
        { unit: 1, model: 'rs80' },
        { unit: 5, model: 'k3201' },
      ]);
      await click('health-off');
      await payloadAt('health-reports', (report) => report.units?.[0]?.trouble?.kind === 'silence');
    },

    async '11-event-log'() {
      const found = (button, test) =>
        nodeRed.until(async () => {
          await click(button);
          return tapped('log-found').at(-1)?.payload.find(test);
        });
      await click('log-fault');
      await found('log-newest', (entry) => entry.value === 'raised');
      await click('log-ack');
      await found('log-who', (entry) => entry.value === 'acknowledged' && entry.user === 'dispatcher');
    },
  };
}

async function runReleasedExamples(nodeRed) {
  const scenarios = scenariosIn(nodeRed);
  // Today's examples write to the same files.
  rmSync(join(nodeRed.userDir, 'substation-files'), { recursive: true, force: true });
  const from = nodeRed.output.length;
  await nodeRed.deploy(
    Object.keys(scenarios).flatMap((name) => tappedExample(name, { copy: COPY, folder: RELEASED })),
  );
  await nodeRed.until(() => nodeRed.output.includes('Started flows', from));
  await Promise.all(Object.values(scenarios).map((scenario) => scenario()));
  // One takes a relay off the line.
  assert.doesNotMatch(nodeRed.output.slice(from), /\[error\] (?!\[rs80:.*(no reply|did not answer))/i);
}

module.exports = { runReleasedExamples, savedKinds };
