const assert = require('node:assert/strict');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { freshClone } = require('./support/fresh-clone');
const { installedTarball, installInto, PACKAGE, userDirWith } = require('./support/installed');
const { NodeRed, tap } = require('./support/node-red');
const { Program, startCable } = require('./support/processes');

const TYPES = Object.keys(require('../../package.json')['node-red'].nodes);
const MODELS = ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'];
const NODE_JS = `node-${process.platform}-${process.arch}`;

const flowsFor = (path) => [
  { id: 'tab', type: 'tab' },
  { id: 'bus', type: 'substation-bus', transport: 'serial', path, baudRate: 115200, timeout: 5000 },
  ...MODELS.map((type, index) => ({
    ...{ id: type, type, z: 'tab', x: 1, y: 1, bus: 'bus', unit: index + 1 },
    wires: [['states', 'alarms'], ['alarms'], []],
  })),
  { id: 'alarms', type: 'substation-alarms', z: 'tab', x: 1, y: 1, wires: [[], ['transitions'], []] },
  tap('states'),
  tap('transitions'),
];

describe('the package, installed outside the checkout', function () {
  this.timeout(900_000);
  const installations = {};
  let runtimes, cable, simulator, nodeRed;

  before(() => {
    installations['the tarball'] = installedTarball();
    installations['a git URL'] = installInto(`git+${pathToFileURL(freshClone())}`);
    const wanted = [
      'node-red@5',
      'node-red40@npm:node-red@4.0',
      `node20@npm:${NODE_JS}@20`,
      `node22@npm:${NODE_JS}@22`,
    ];
    runtimes = join(installInto('--no-bin-links', ...wanted), 'node_modules');
  });

  afterEach(() => Promise.all([nodeRed?.stop(), simulator?.stop()]).then(() => cable?.stop()));

  for (const source of ['the tarball', 'a git URL']) {
    for (const [major, nodeJs] of [[4, 20], [5, 22], ...(source === 'the tarball' ? [['4.0', 20]] : [])]) {
      it(`polls a serial line from ${source}, in Node-RED ${major} on Node.js ${nodeJs}`, async () => {
        const node = join(runtimes, `node${nodeJs}/bin/node`);
        const command = join(installations[source], 'node_modules/.bin/substation-simulator');
        cable = await startCable();
        simulator = new Program(node, [command, '--serial', cable.devices, '--baud', '115200']);
        await simulator.printed(/rs80/);
        nodeRed = await NodeRed.start({
          flows: flowsFor(cable.master),
          userDir: userDirWith(installations[source]),
          node,
          ...(major === 5 && { red: join(runtimes, 'node-red/red.js') }),
          ...(major === '4.0' && { red: join(runtimes, 'node-red40/red.js') }),
        });
        assert.match(
          nodeRed.output,
          new RegExp(`Node-RED version: v${major}\\.[^]*Node.js +version: v${nodeJs}\\.`),
        );

        const stateOf = (model) =>
          nodeRed.message('states', (msg) => msg.device.model === model && msg.payload.quality === 'good');
        const [relay, , recorder] = await Promise.all(MODELS.map(stateOf));
        assert.deepEqual([relay.payload.breaker.life, recorder.payload.channels.ch1.name], [97.5, 'Масло']);
        simulator.child.stdin.write('fault 2\n');
        await nodeRed.message('transitions', (msg) => msg.payload.id === 'rs83c/2/unacknowledged/alarm');

        const get = (path) => fetch(`${nodeRed.url}/${path}`, { headers: { Accept: 'application/json' } });
        const { nodes } = await (await get(`nodes/${PACKAGE}`)).json();
        assert.deepEqual(
          nodes.filter((set) => set.enabled && !set.err).flatMap((set) => set.types),
          TYPES,
        );
        assert.equal((await get(`icons/${PACKAGE}/substation-alarms.svg`)).status, 200);
        assert.equal(
          (await (await get(`locales/${PACKAGE}/substation-alarms?lng=ru`)).json()).title,
          'сигнализация',
        );
        assert.equal(await nodeRed.stop(), 0);
        assert.equal(nodeRed.output.match(/.*\[error\].*/g)?.join('\n'), undefined);
      });
    }
  }
});
