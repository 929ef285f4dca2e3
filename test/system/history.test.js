const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { eventually } = require('../support/wait');
const { NodeRed, tap } = require('./support/node-red');
const { temporaryFolder } = require('./support/processes');

const onTab = (node) => ({ z: 'tab', x: 1, y: 1, ...node });
const question = [
  { p: 'command', v: 'trend', vt: 'str' },
  { p: 'payload', v: 'rs80/1/primary/ia', vt: 'str' },
];
const FLOWS = [
  { id: 'tab', type: 'tab' },
  { id: 'bus', type: 'substation-bus', transport: 'simulator' },
  onTab({
    id: 'relay',
    type: 'rs80',
    bus: 'bus',
    interval: 100,
    wires: [['history', 'states'], ['history'], []],
  }),
  onTab({ id: 'history', type: 'substation-history', wires: [['answers']] }),
  onTab({ id: 'ask', type: 'inject', props: question, wires: [['history']] }),
  onTab({ id: 'catch', type: 'catch', wires: [['errors']] }),
  ...['states', 'answers', 'errors'].map((id) => tap(id)),
];

describe('the history in a real Node-RED', () => {
  let nodeRed;
  afterEach(() => nodeRed?.stop());
  const polls = (count) => nodeRed.until(() => nodeRed.tapped('states').length >= count);

  it('writes its last values when Ctrl+C stops all its processes, and leaves none behind when killed', async () => {
    const children = ({ child: { pid } }) =>
      readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
    nodeRed = await NodeRed.start({ flows: FLOWS });
    await polls(15);
    for (const pid of children(nodeRed)) process.kill(pid, 'SIGINT');
    await nodeRed.stop();

    nodeRed = await NodeRed.start({
      userDir: nodeRed.userDir,
      flows: FLOWS.filter(({ id }) => id !== 'relay'),
    });
    await fetch(`${nodeRed.url}/inject/ask`, { method: 'POST' });
    assert.ok((await nodeRed.message('answers')).payload.some(({ mean }) => mean > 0));
    const left = children(nodeRed);
    assert.ok(left.length > 0);
    nodeRed.child.kill('SIGKILL');
    const hasEnded = (pid) => {
      try {
        return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
      } catch {
        return true;
      }
    };
    await eventually(() => left.every(hasEnded));
  });

  it('says so where SQLite does not load, and all else works', async () => {
    const preload = join(temporaryFolder(), 'no-binding.js');
    writeFileSync(
      preload,
      `const { dlopen } = process;
      process.dlopen = (module, path) => dlopen(module, path.includes('libsql') ? __filename : path);`,
    );
    nodeRed = await NodeRed.start({ flows: FLOWS, env: { NODE_OPTIONS: `--require ${preload}` } });
    const { error } = await nodeRed.message('errors');
    assert.equal(error.code, 'STORAGE');
    assert.match(error.message, /"libsql" does not load on this computer/);
    await polls(nodeRed.tapped('states').length + 10);
    assert.equal(await nodeRed.stop(), 0);
  });
});
