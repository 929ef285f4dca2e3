const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { dialogTextsOf } = require('#nodes/runtime/dialog-texts');
const { briefInDialogWords, inDialogWords, withDialogWords } = require('#nodes/runtime/field-labels');
const manifest = require('../../package.json');
const { Flow } = require('../support/flow');

const BUS = 'substation-bus';
const TYPES = Object.keys(manifest['node-red'].nodes);
const built = (file) => readFileSync(join(__dirname, '../../dist/nodes', file), 'utf8');
/** What a node cannot start without. */
const NEEDED = {
  [BUS]: { transport: 'simulator' },
  'substation-bays': { station: 'station' },
  'substation-device': { table: 'name,address\na,1', addressing: 'wire' },
  'substation-journal': { file: join(tmpdir(), 'never-written.csv') },
  'substation-iec104': { table: 'address,point,type\n1,rs80/1/fault,single' },
  'substation-notify': { steps: [{ after: 0, to: 'duty' }] },
  'substation-site': { site: 'north' },
};
const transportFor = (property) =>
  ['host', 'port', 'listen', 'modemId'].includes(property)
    ? { transport: 'tcp', host: '127.0.0.1', listen: property === 'modemId' }
    : { transport: 'serial', path: '/dev/null/none' };

/** Those of the node's own dialog, as it is built, but for the one that takes anything. */
function propertiesOf(type) {
  const page = built(`${type}.html`);
  const [, script] = /<script type="text\/javascript">([^]*?)<\/script>/.exec(page);
  const listed = script.slice(script.lastIndexOf('defaults:{'));
  const controls = [...page.matchAll(/ id="node(?:-config)?-input-(\w+)"/g)].map(([, name]) => name);
  return [...controls, 'rules'].filter((name) => name !== 'name' && new RegExp(`[{,]${name}:`).test(listed));
}

describe('a message that names a property', () => {
  afterEach(() => Flow.stop());

  for (const language of ['en-US', 'ru']) {
    it(`gives its label too, for every property of every node, in ${language}`, async () => {
      const common = { errorLanguage: language, language };
      const cases = TYPES.flatMap((type) =>
        propertiesOf(type).map((property) => ({ type, property, id: `${type}.${property}` })),
      );
      const nodes = cases.flatMap(({ type, property, id }) => {
        const bad = { [property]: [[true]] };
        if (type !== BUS) return { bus: 'bus', interval: 0, ...NEEDED[type], ...bad, id, type };
        return [
          { ...common, ...transportFor(property), ...bad, id: `${id}.bus`, type },
          { id, type: 'rs80', bus: `${id}.bus` },
        ];
      });
      // With a bad language for errors, a bus speaks English, and then so do all the nodes that have no bus.
      const isTried = ({ id }) => language === 'en-US' || !id.includes('errorLanguage');
      const flow = await Flow.start([
        { id: 'bus', type: BUS, ...NEEDED[BUS], ...common },
        ...nodes.filter(isTried),
      ]);

      assert.ok(cases.length > 120);
      for (const { type, property, id } of cases.filter(isTried)) {
        const { error } = await flow.error((msg) => msg.error.source.id === id).catch(() => assert.fail(id));
        const field = JSON.parse(built(`locales/${language}/${type}.json`)).fields[property];
        assert.equal(error.code, 'BAD_CONFIG', id);
        assert.ok(error.message.includes(`"${property}"`), error.message);
        if (field.toLowerCase() !== property) assert.match(error.message, new RegExp(`[“«]${field}[”»]`));
        const shown = inDialogWords(error.message, dialogTextsOf([type, BUS], language), language);
        assert.ok(shown.includes(field) && !shown.includes(`"${property}"`), shown);
      }
    });
  }

  it('has the label in the status, and in a refusal with the options of its list', async () => {
    const flow = await Flow.start([
      { id: 'bus', type: BUS, transport: 'simulator', language: 'ru', errorLanguage: 'ru' },
      { id: 'bad', type: 'rs80', bus: 'bus', unit: 2, interval: -1 },
      { id: 'relay', type: 'rs80', bus: 'bus', interval: 0 },
    ]);
    await flow.status('bad', ({ text }) => text.startsWith('ошибка настройки: interval (Период опроса)'));
    const refusalOf = async (msg) => (await flow.ask('relay', msg, 3)).error.message;
    assert.match(
      await refusalOf({ command: 'control', payload: { target: 'kl1', value: true } }),
      /В редакторе "control" — это «Управление», off — это «.+», direct — это «.+»/,
    );
    assert.match(await refusalOf({ command: 'writeSettings', payload: {} }), /"allowWrite" — это «Запись»/);
  });

  it('takes no command, value or ordinary word for a property or a choice', () => {
    const texts = dialogTextsOf(['rs80', BUS], 'en-US');
    for (const text of [
      'It may move a relay. Use "control".',
      'On its bus "gap", it is off.',
      'A serial port.',
    ])
      assert.equal(withDialogWords(text, texts, 'en-US'), text);
    assert.equal(
      inDialogWords('"transport" is "gap". Set it to rtu-tcp, for a serial line.', texts, 'en-US'),
      '“Transport” is "gap". Set it to “Gateway (Modbus RTU over TCP)”, for a serial line.',
    );
    assert.equal(briefInDialogWords('bad configuration: path', texts), 'bad configuration: Serial port');
  });
});
