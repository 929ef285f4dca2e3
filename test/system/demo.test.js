const assert = require('node:assert/strict');
const { appendFileSync, existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { freshClone, git } = require('./support/fresh-clone');
const { freePort, Program, temporaryFolder } = require('./support/processes');

describe('npm start on a fresh clone', function () {
  this.timeout(900_000);
  let clone, home, port, first;
  const launched = [];

  /** What `npm start` runs once the build is done. */
  function launch(args, env = {}) {
    const options = { cwd: clone, env: { ...process.env, HOME: home, PORT: '', ...env } };
    launched.push(new Program(process.execPath, ['dist/tools/demo/main.js', ...args], options));
    return launched.at(-1);
  }
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`, { headers: { Accept: 'application/json' } });
  /** As a terminal does it: to npm and to all that npm has started. */
  const pressCtrlC = () => process.kill(-first.child.pid, 'SIGINT');

  before(async () => {
    [clone, home, port] = [freshClone(), temporaryFolder(), await freePort()];
    const env = { ...process.env, PORT: String(port), npm_config_prefer_offline: 'true' };
    first = new Program('npm', ['start'], { cwd: clone, env, detached: true });
    await first.printed(/Ctrl\+C/, 840_000);
  });

  after(async () => {
    if (first.child.exitCode === null && first.child.signalCode === null) pressCtrlC();
    await Promise.all([first.ended(), ...launched.map((program) => program.stop())]);
  });

  it('installs, builds, and prints addresses that answer', async () => {
    const addresses = first.output.match(/http:\/\/127\S+/g);
    assert.deepEqual(addresses, [`http://127.0.0.1:${port}/dashboard`, `http://127.0.0.1:${port}/`]);
    for (const address of addresses) assert.equal((await fetch(address)).status, 200, address);
    assert.doesNotMatch(first.output, /\[(warn|error)\]/);
  });

  it('runs all five devices, and leaves the clone clean', async () => {
    const types = (await (await get('/flows')).json()).map((node) => node.type);
    for (const model of ['rs80', 'rs83c', 'alfalog', 'recorder4ch', 'k3201'])
      assert.ok(types.includes(model));
    assert.equal(git(clone, 'status', '--porcelain'), '');
  });

  it('listens on loopback alone, with telemetry and the catalogue off', async () => {
    const suffix = `:${port.toString(16).toUpperCase().padStart(4, '0')}`;
    const listeners = readFileSync('/proc/net/tcp', 'utf8')
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .filter(([, local, , state]) => state === '0A' && local.endsWith(suffix));
    assert.deepEqual(
      listeners.map(([, local]) => local),
      [`0100007F${suffix}`],
    );
    const settings = await (await get('/settings')).json();
    assert.equal(settings.telemetryEnabled, false);
    assert.deepEqual(settings.editorTheme.palette.catalogues, []);
  });

  it('says that a port is taken, and how to choose another', async () => {
    const second = launch(['--port', String(port)], { PORT: '0' });
    assert.equal(await second.ended(), 1);
    assert.equal(
      second.output,
      `Port ${port} is taken, perhaps by another Node-RED. Choose another: npm start -- --port 1881\n`,
    );
  });

  it('names a bad port or option', async () => {
    const [badPort, badOption] = [launch([], { PORT: 'http' }), launch(['--prot', '1'])];
    assert.deepEqual([await badPort.ended(), await badOption.ended()], [1, 1]);
    assert.match(badPort.output, /^"PORT" is "http". Set it to a whole number/);
    assert.match(badOption.output, /--prot[^]*Usage: npm start -- --port/);
  });

  it('stops on Ctrl+C, and frees the port', async () => {
    pressCtrlC();
    await first.ended();
    await assert.rejects(get('/'));
    assert.doesNotMatch(first.output, /\[error\]/);
  });

  it('renews an untouched demo flow, and stays out of the home folder', async () => {
    const flowFile = join(clone, '.demo/flows.json');
    const demo = readFileSync(flowFile, 'utf8');
    for (const file of [flowFile, join(clone, '.demo/flows.pristine.json')]) writeFileSync(file, '[]');
    const again = launch(['--port', '0']);
    await again.printed(/All devices are simulated/);
    assert.equal(await again.stop(), 0);
    assert.equal(readFileSync(flowFile, 'utf8'), demo);
    assert.ok(!existsSync(join(home, '.node-red')));
  });

  it('runs in Russian when asked to', async () => {
    const again = launch(['--port', '0', '--language', 'ru']);
    await again.printed(/All devices are simulated/);
    assert.equal(await again.stop(), 0);
    const flows = JSON.parse(readFileSync(join(clone, '.demo/flows.json'), 'utf8'));
    assert.equal(flows.find(({ id }) => id === 'dash-bus').language, 'ru');
    assert.equal(flows.find(({ id }) => id === 'dash-feeder1').name, 'Фидер 1');
  });

  it('keeps flows that the user has edited', async () => {
    const flowFile = join(clone, '.demo/flows.json');
    appendFileSync(flowFile, '\n');
    const edited = readFileSync(flowFile, 'utf8');
    const again = launch(['--port', '0']);
    await again.printed(/These are your edited flows/);
    assert.equal(await again.stop('SIGINT'), 0);
    assert.equal(readFileSync(flowFile, 'utf8'), edited);
  });
});
