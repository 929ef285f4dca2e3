const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { userDirWithTarball } = require('./installed');
const { freePort, Program } = require('./processes');

const MARK = 'TAPPED ';

/** A node that prints each message wired into it, for `NodeRed.tapped`. */
const tap = (id, z = 'tab') => ({
  id,
  z,
  type: 'function',
  func: `console.log('${MARK}' + JSON.stringify([${JSON.stringify(id)}, msg]));`,
  outputs: 0,
  x: 900,
  y: 40,
  wires: [],
});

/** A real Node-RED in a process of its own, on loopback, that looks nothing up. */
class NodeRed extends Program {
  /** Without `flows`, it runs what the user folder holds. `settingsCode` begins its settings.js. */
  static async start({
    flows,
    userDir = userDirWithTarball(),
    settings = {},
    settingsCode = '',
    env = {},
    cwd = userDir,
    node = process.execPath,
    red = require.resolve('node-red/red.js'),
  } = {}) {
    const port = await freePort();
    const settingsFile = join(userDir, 'settings.js');
    const all = {
      uiHost: '127.0.0.1',
      uiPort: port,
      flowFile: 'flows.json',
      credentialSecret: false,
      telemetry: { enabled: false, updateNotification: false },
      editorTheme: { tours: false, palette: { catalogues: [] } },
      ...settings,
    };
    writeFileSync(settingsFile, `${settingsCode}\nObject.assign(module.exports, ${JSON.stringify(all)});`);
    if (flows) writeFileSync(join(userDir, 'flows.json'), JSON.stringify(flows));
    const args = [red, '--userDir', userDir, '--settings', settingsFile];
    const nodeRed = new NodeRed(node, args, { cwd, env: { ...process.env, ...env } });
    Object.assign(nodeRed, { userDir, url: `http://127.0.0.1:${port}` });
    await nodeRed.printed(/Server now running/);
    await nodeRed.printed(/Started flows/);
    return nodeRed;
  }

  async deploy(flows, type = 'full') {
    const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': type };
    const response = await fetch(`${this.url}/flows`, {
      method: 'POST',
      headers,
      body: JSON.stringify(flows),
    });
    if (!response.ok) throw new Error(`The deploy failed: ${await response.text()}`);
  }

  /** The messages so far at the tap of that id. */
  tapped(id) {
    return this.output
      .split('\n')
      .slice(0, -1)
      .filter((line) => line.startsWith(`${MARK}[${JSON.stringify(id)},`))
      .map((line) => JSON.parse(line.slice(MARK.length))[1]);
  }

  message(id, test = () => true) {
    return this.until(() => this.tapped(id).find(test), 60_000);
  }
}

module.exports = { NodeRed, tap };
