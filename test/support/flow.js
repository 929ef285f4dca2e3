const { join } = require('node:path');
const helper = require('node-red-node-test-helper');
const { keepRescalesIn } = require('#src/commands/settings/rescales');
const { MemoryStore } = require('#src/index');
const manifest = require('../../package.json');
const { eventually } = require('./wait');

helper.init(require.resolve('node-red'));

const OUTPUTS = [1, 2, 3];
const CORE_NODES = [
  'common/24-complete.js',
  'common/25-catch.js',
  'common/25-status.js',
  'common/60-link.js',
];
const coreNode = (file) => require(`@node-red/nodes/core/${file}`);
const ownNodes = () =>
  Object.values(manifest['node-red'].nodes).map((file) => require(join(__dirname, '../..', file)));

/**
 * Our nodes in the test helper's runtime, with all that they send on record.
 * Call `Flow.stop` after each test.
 */
class Flow {
  /** What Catch got, what Complete got, and each `{ id, fill, shape, text }` that Status got. */
  errors = [];
  completed = [];
  statuses = [];
  #outputs = new Map();

  /** @param settings Node-RED's, such as `userDir` */
  static async start(nodes, settings = {}) {
    const flow = new Flow();
    helper.settings(settings);
    const recorder = (RED) =>
      RED.nodes.registerType('record', function (config) {
        RED.nodes.createNode(this, config);
        this.on('input', (msg) => flow.#record(config.id, msg));
      });
    await helper.load([recorder, ...CORE_NODES.map(coreNode), ...ownNodes()], wire(nodes));
    return flow;
  }

  static async stop() {
    await helper.unload();
    // The nodes put a file here, and a test on virtual time cannot wait for a disk.
    keepRescalesIn(new MemoryStore());
  }

  /** @param type `full`, `nodes` or `flows` */
  deploy(nodes, type = 'full') {
    return helper.setFlows(wire(nodes), type);
  }

  node(id) {
    return helper.getNode(id);
  }

  send(id, msg = {}) {
    this.node(id).receive(msg);
  }

  /** The messages so far from an output, counted from 1. */
  output(id, number) {
    const key = `${id}:${number}`;
    if (!this.#outputs.has(key)) this.#outputs.set(key, []);
    return this.#outputs.get(key);
  }

  /** Waits for a message that passes the test; one that has already come counts. */
  message(id, number, test = () => true) {
    return eventually(() => this.output(id, number).find(test));
  }

  error(test = () => true) {
    return eventually(() => this.errors.find(test));
  }

  status(id, test) {
    return eventually(() => this.statuses.find((status) => status.id === id && test(status)));
  }

  /** Sends an input, and gives the reply on that output, or else the message that Catch got. */
  ask(id, msg, number) {
    const ticket = `ticket ${++tickets}`;
    this.send(id, { ...msg, ticket });
    return eventually(() =>
      [...this.errors, ...this.output(id, number)].find((other) => other.ticket === ticket),
    );
  }

  /** The result of an admin route. */
  async route(path) {
    const { body } = await helper.request().get(`/substation/${path}`).responseType('blob');
    return JSON.parse(body).result;
  }

  /** The lines logged at a level: `warn`, `error` or `info`. */
  logged(level) {
    const number = { error: 20, warn: 30, info: 40 }[level];
    return helper
      .log()
      .args.filter(([entry]) => entry.level === number && entry.id)
      .map(([entry]) => String(entry.msg));
  }

  #record(id, msg) {
    if (id === 'caught') this.errors.push(msg);
    else if (id === 'completed') this.completed.push(msg);
    else if (id === 'statuses') this.statuses.push({ ...msg.status, id: msg.status.source.id });
    else this.output(...id.split(':')).push(msg);
  }
}

let tickets = 0;

function wire(nodes) {
  const onTab = (node) => ({ z: 'tab', x: 1, y: 1, wires: [], ...node });
  const record = (id) => onTab({ id, type: 'record' });
  const buses = nodes.filter((node) => node.isConfig || node.type === 'substation-bus');
  const others = nodes.filter((node) => !buses.includes(node));
  return [
    { id: 'tab', type: 'tab' },
    ...buses,
    ...others.flatMap((node) => [
      onTab({
        ...node,
        wires: OUTPUTS.map((number) => [`${node.id}:${number}`, ...(node.wires?.[number - 1] ?? [])]),
      }),
      ...OUTPUTS.map((number) => record(`${node.id}:${number}`)),
    ]),
    onTab({ id: 'catch', type: 'catch', wires: [['caught']] }),
    onTab({ id: 'status', type: 'status', wires: [['statuses']] }),
    onTab({ id: 'complete', type: 'complete', scope: others.map((node) => node.id), wires: [['completed']] }),
    ...['caught', 'statuses', 'completed'].map(record),
  ];
}

module.exports = { Flow };
