const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { MODEL_IDS } = require('#src/index');
const { installedTarball, PACKAGE, ROOT } = require('./support/installed');
const { NodeRed, tap } = require('./support/node-red');
const { startCable } = require('./support/processes');
const { startSimulator } = require('./support/simulator');

const TRANSPORTS = ['serial', 'rtu-tcp', 'tcp'];
const SET = {
  rs80: ['secondary.ia', 4.12],
  rs83c: ['currents.i1', 0.021],
  alfalog: ['channels.ch1.value', -199.9],
  recorder4ch: ['channels.ch1.value', 812.6],
  k3201: ['inputs.di12', true],
};

describe('the installed tarball in a real Node-RED', () => {
  let cable, simulators, nodeRed;

  before(async () => {
    cable = await startCable();
    const installed = join(installedTarball(), 'node_modules', PACKAGE);
    const ARGUMENTS = [
      ['--serial', cable.devices],
      ['--port', '0', '--rtu'],
      ['--port', '0'],
    ];
    simulators = await Promise.all(ARGUMENTS.map((args) => startSimulator(installed, args)));
    for (const simulator of simulators) {
      for (const [index, model] of MODEL_IDS.entries()) {
        await simulator.tell(`set ${index + 1} ${JSON.stringify(Object.fromEntries([SET[model]]))}`);
      }
    }
    const flows = TRANSPORTS.flatMap((transport, index) => [
      {
        id: `${transport}-bus`,
        type: 'substation-bus',
        transport,
        path: cable.master,
        host: '127.0.0.1',
        port: simulators[index].port,
      },
      ...MODEL_IDS.map((type, number) => ({
        id: `${transport}-${type}`,
        type,
        z: 'tab',
        x: 1,
        y: 1,
        bus: `${transport}-bus`,
        unit: number + 1,
        wires: [[`${transport}-tap`], [], []],
      })),
      tap(`${transport}-tap`),
    ]);
    nodeRed = await NodeRed.start({ flows: [{ id: 'tab', type: 'tab' }, ...flows] });
  });
  after(async () => {
    await Promise.all([nodeRed, ...simulators].map((program) => program.stop()));
    await cable.stop();
  });

  for (const transport of TRANSPORTS) {
    it(`polls all five models over ${transport}`, async () => {
      for (const [model, [path, value]] of Object.entries(SET)) {
        const { payload, device } = await nodeRed.message(
          `${transport}-tap`,
          (msg) => msg.device.model === model && msg.payload.quality === 'good',
        );
        assert.equal(
          path.split('.').reduce((group, key) => group[key], payload),
          value,
        );
        assert.equal(device.simulated, false);
      }
    });
  }

  for (const [language, script] of [
    ['en-US', /^[^а-я]*[a-z]{3}/],
    ['ru', /[а-я]{2}/],
  ]) {
    it(`serves the help, the labels and the icon of each in ${language}`, async () => {
      const get = (path, accept) =>
        fetch(nodeRed.url + path, { headers: { Accept: accept, 'Accept-Language': language } });
      for (const type of ['substation-bus', ...MODEL_IDS, 'substation-simulator']) {
        const page = await (await get(`/nodes/${PACKAGE}/${type}`, 'text/html')).text();
        const [, firstSentence] = new RegExp(`data-help-name="${type}">\\s*<p>(.*?)</p>`, 's').exec(page);
        assert.match(firstSentence, script, type);
        const labels = await (
          await get(`/nodes/${PACKAGE}/${type}/messages?lng=${language}`, 'application/json')
        ).json();
        assert.match(labels.fields.name, script, type);
        if (type === 'substation-bus') continue;
        // For an icon that it lacks, Node-RED sends its own arrow.
        const icon = await (await get(`/icons/${PACKAGE}/${type}.svg`, '*/*')).text();
        assert.equal(icon, readFileSync(join(ROOT, 'icons', `${type}.svg`), 'utf8'));
      }
    });
  }
});
