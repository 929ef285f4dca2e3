const assert = require('node:assert/strict');
const helper = require('node-red-node-test-helper');
const { SettingWords } = require('#nodes/admin/setting-words');
const { MODELS } = require('#src/index');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { Flow } = require('../support/flow');
const { Field } = require('../system/support/field');

const PICKUP = 'overcurrent1.pickup';
const TABLE = { type: 'substation-device', bus: 'simulated', unit: 9, addressing: 'wire' };
const fileOf = (backup) => ({
  name: 'b.json',
  base64: Buffer.from(JSON.stringify(backup)).toString('base64'),
});

describe('the sidebar’s work on settings', () => {
  let field, flow, nodes;
  const atPanel = (unit, values) => SIMULATOR_COMMANDS.setSettings(field.line.at(unit), values);
  const audits = (id = 'rs80') =>
    flow
      .output(id, 2)
      .map(({ payload }) => payload)
      .filter(({ point }) => point === 'audit.writeSettings');

  async function post(path, body = {}, bus = 'bus') {
    const response = await helper
      .request()
      .post(`/substation/buses/${bus}/${path}`)
      .send(body)
      .responseType('blob');
    return JSON.parse(response.body);
  }
  const read = async (unit = 'rs80/1') => (await post(`${unit}/settings`)).result.backup;
  const compare = async (body, unit = 'rs80/1') => (await post(`${unit}/settings/differences`, body)).result;
  const write = ({ id }, more = {}, unit = 'rs80/1') => post(`${unit}/settings/write`, { id, ...more });

  beforeEach(async () => {
    field = new Field();
    field.line.add('rs80', 6);
    const writable = { bus: 'bus', interval: 0, allowWrite: true, interlocks: true };
    nodes = [
      { id: 'bus', type: 'substation-bus', ...(await field.behindGateway()), timeout: 5000 },
      { id: 'simulated', type: 'substation-bus', transport: 'simulator' },
      { id: 'reader', type: 'rs80', bus: 'bus', unit: 1, interval: 0, topic: 'reader' },
      ...Object.keys(MODELS).map((type, index) => ({ id: type, type, unit: index + 1, ...writable })),
      { id: 'locked', type: 'rs80', bus: 'bus', unit: 6, interval: 0 },
      { id: 'limits', ...TABLE, table: 'name,address,access\nu.max,0,RW\nstart,1,W', allowWrite: true },
      { id: 'meter', ...TABLE, table: 'name,address\nvoltage,1', topic: 'meter' },
    ];
    flow = await Flow.start(nodes);
  });
  afterEach(async () => {
    await Flow.stop();
    await field.stop();
  });

  it('writes what was shown through the node that may, once however often it is asked', async () => {
    const shown = await compare({ edits: { [PICKUP]: '8,5', 'overcurrent1.delay': '0.3' }, language: 'ru' });
    assert.deepEqual(shown.differences, [
      { path: PICKUP, name: 'МТЗ1 · I сраб.', from: '7.5 А', to: '8.5 А', isRescaled: false },
    ]);
    assert.deepEqual(field.writes, []);
    const answers = await Promise.all([write(shown, { edits: { [PICKUP]: 20 } }), write(shown)]);
    assert.equal((await read()).overcurrent1.pickup, 8.5);
    atPanel(1, { [PICKUP]: 7.5 });
    for (const { result } of [...answers, await write(shown)])
      assert.deepEqual(result, { outcomes: { [PICKUP]: 'written' } });
    assert.equal(field.writes.length, 1);
    assert.deepEqual(
      audits().map(({ value, detail }) => [value, detail]),
      [['accepted', { changes: [{ path: PICKUP, from: 7.5, to: 8.5 }] }]],
    );
  });

  for (const [path, name] of [
    [PICKUP, 'МТЗ1 · I сраб.'],
    ['overcurrent2.delay', 'МТЗ2 · Т сраб.'],
  ]) {
    it(`writes nothing if ${path} has changed since the differences were shown`, async () => {
      const shown = await compare({ edits: { [PICKUP]: 8 } });
      atPanel(1, { [path]: 9 });
      const { outcomes, error } = (await write(shown, { language: 'ru' })).result;
      assert.deepEqual([outcomes, field.writes], [{ [PICKUP]: 'notWritten' }, []]);
      assert.ok(error.text.includes(`изменились уставки: «${name}»`), error.text);
      await flow.message('rs80', 2, ({ payload }) => payload.value === 'refused');
    });
  }

  it('writes nothing to a relay that has taken the place of the one that was compared', async () => {
    const shown = await compare({ edits: { [PICKUP]: 8 } });
    field.literal.set(1, { answer: (pdu) => field.line.answer(6, pdu) });
    assert.match((await write(shown)).result.error.text, /another device answers/);
    assert.deepEqual(field.writes, []);
  });

  it('offers no write without allowWrite, and drops an offer at a deploy or for another unit', async () => {
    const locked = await compare({ edits: { [PICKUP]: 8 } }, 'rs80/6');
    assert.deepEqual([locked.id, locked.differences.length], [undefined, 1]);
    assert.match(locked.obstacle, /tick Writes/);
    const shown = await compare({ edits: { [PICKUP]: 8 } });
    assert.equal((await write(shown, {}, 'rs80/6')).error.code, 'NOT_ALLOWED');
    await flow.deploy(nodes.map((node) => ({ ...node, allowWrite: false })));
    assert.match((await write(shown)).error.text, /deployed again/);
    assert.deepEqual(field.writes, []);
  });

  it('restores another relay’s backup only once that is confirmed, and audits the override', async () => {
    atPanel(6, { [PICKUP]: 6 });
    const shown = await compare({ backup: fileOf(await read('rs80/6')) });
    assert.match(shown.dangers.join(), /another device’s backup/);
    assert.deepEqual([(await write(shown)).error.code, field.writes], ['NOT_ALLOWED', []]);
    assert.equal((await write(shown, { confirmed: true })).result.error, undefined);
    assert.equal((await read()).overcurrent1.pickup, 6);
    assert.deepEqual(audits()[0].detail.overridden, ['otherUnit']);
  });

  it('names the signal that leaves a list, and wants it confirmed that a stage loses its output', async () => {
    const signals = (await read()).relays.kl1.signals.filter((name) => name !== 'overcurrent2Trip');
    const { differences, dangers } = await compare({
      edits: { 'relays.kl1.signals': signals },
      language: 'ru',
    });
    assert.deepEqual(differences[0].members, ['− МТЗ2 работа']);
    assert.match(dangers.join(), /^Ступень «МТЗ2» введена, но/);
  });

  it('doubts a backup from another line, and leaves the address and the speed alone', async () => {
    const own = await read('k3201/5');
    const backup = fileOf({ ...own, backup: { ...own.backup, line: 'COM7' }, address: 9 });
    const { differences, dangers, notes } = await compare({ backup }, 'k3201/5');
    assert.deepEqual(differences, []);
    assert.match(dangers.join(), /may be another device’s backup.*COM7/);
    assert.match(notes[0], /also differs in “.*Address”/);
  });

  it('finds nothing to restore, and nothing to warn of, in each model’s own backup', async () => {
    for (const [index, model] of Object.keys(MODELS).entries()) {
      const unit = `${model}/${index + 1}`;
      const { id, differences, dangers, notes } = await compare({ backup: fileOf(await read(unit)) }, unit);
      assert.deepEqual([id, differences, dangers, notes], [undefined, [], [], []], model);
    }
  });

  it('says how far a write got, and then offers the rest', async () => {
    const edits = { [PICKUP]: 8, 'overcurrent2.pickup': 6 };
    const shown = await compare({ edits });
    field.literal.set(1, {
      answer: (pdu) => (pdu[0] !== 3 && field.writes.length > 1 ? Buffer.of(pdu[0] | 0x80, 3) : undefined),
    });
    const { outcomes, error } = (await write(shown, { language: 'ru' })).result;
    assert.deepEqual(Object.values(outcomes).sort(), ['notWritten', 'written']);
    assert.doesNotMatch(error.text, /overcurrent|pickup/);
    field.literal.delete(1);
    const rest = (await compare({ edits })).differences.map(({ path }) => outcomes[path]);
    assert.deepEqual(rest, ['notWritten']);
  });

  it('names a bad value, and a device’s own ban, in the reader’s words', async () => {
    const { error } = await post('rs80/1/settings/differences', {
      edits: { [PICKUP]: '500' },
      language: 'ru',
    });
    assert.match(error.text, /^«МТЗ1 · I сраб\.» равно "500", а нужно: число от 0\.3 до 150 А/);
    const { descriptions } = (await post('rs83c/2/settings')).result;
    const ban = descriptions.find(({ path }) => path.endsWith('remoteSettings'));
    atPanel(2, { [ban.path]: false });
    const { id, obstacle } = await compare({ edits: { [ban.path]: true }, language: 'ru' }, 'rs83c/2');
    assert.equal(id, undefined);
    assert.doesNotMatch(obstacle, /[a-z]{3}/);
  });

  it('takes a backup as editors save it, and says what is wrong with a file', async () => {
    const ask = (text, encoding) =>
      post('rs80/1/settings/differences', {
        backup: { name: 'b.json', base64: Buffer.from(text, encoding).toString('base64') },
      });
    const text = '\uFEFF{"backup":{"readAt":"2026-03-05 14:07:09Z"},\r\n"names.feeder":"Фидер\u00a01"}';
    const { backupReadAt, differences } = (await ask(text, 'utf16le')).result;
    assert.equal(Date.parse(backupReadAt), Date.UTC(2026, 2, 5, 14, 7, 9));
    assert.deepEqual([differences[0].from, differences[0].to], ['Фидер 1', 'Фидер␣1']);
    assert.match((await ask('{"a":1,}')).error.text, /^b\.json: The file is not valid JSON at line 1/);
    assert.match((await ask('{"overcurrent1.curve":"x"}')).error.text, /must be one of “definite/);
  });

  it('refuses another model’s backup, a flow and any other JSON without a code word', async () => {
    const refusal = async (content) =>
      (await post('rs80/1/settings/differences', { backup: fileOf(content), language: 'ru' })).error.text;
    assert.match(await refusal(await read('rs83c/2')), /^b\.json: [^a-z]*«РС83-C», а не «РС80»[^a-z]*$/);
    for (const content of [nodes, { name: 'project', version: '1.0.0' }])
      assert.match(await refusal(content), /^b\.json: В файле нет уставок[^a-z]*$/);
  });

  it('words every check of every model without a code', () => {
    for (const model of Object.values(MODELS)) {
      for (const { message } of model.settings.checks ?? []) {
        assert.doesNotMatch(new SettingWords(model, 'ru').sentence(message), /[a-z]{3}/);
        assert.doesNotMatch(new SettingWords(model, 'en-US').sentence(message), /"|[a-z][A-Z\d]/);
      }
    }
  });

  it('keeps two tables of one unit apart', async () => {
    const { units } = (await flow.route('buses')).find(({ id }) => id === 'simulated');
    assert.deepEqual(units.map(({ table }) => table).sort(), ['limits', 'meter']);
    const ask = (path, body) => post(`device/9/${path}`, body, 'simulated');
    assert.deepEqual((await ask('settings?table=meter')).result.descriptions, []);
    assert.match((await ask('printouts/settings?table=meter')).error.text, /has no settings/);
    const [{ path }] = (await ask('settings?table=limits')).result.descriptions;
    const { id } = (await ask('settings/differences?table=limits', { edits: { [path]: '12' } })).result;
    assert.deepEqual((await ask('settings/write?table=limits', { id })).result, {
      outcomes: { [path]: 'written' },
    });
  });

  it('writes a table’s write-only row each time, and reads no value for it', async () => {
    const ask = async (path, body) => (await post(`device/9/${path}?table=limits`, body, 'simulated')).result;
    for (let time = 0; time < 2; time++) {
      const { id, differences, settings } = await ask('settings/differences', { edits: { start: '1' } });
      assert.deepEqual(
        [differences[0].from, differences[0].to, 'start' in settings.backup],
        ['—', '1', false],
      );
      assert.deepEqual(await ask('settings/write', { id }), { outcomes: { start: 'written' } });
    }
    const message = { command: 'writeSettings', payload: { 'u.max': 0 }, force: true };
    assert.deepEqual((await flow.ask('limits', message, 3)).payload.changes, [
      { path: 'u.max', from: 0, to: 0 },
    ]);
  });

  it('tells the sidebar of a write from a wire, and of a deploy', async () => {
    const revision = async () => (await flow.route('buses/bus/rs80/1')).revisions.settings;
    const seen = [await revision(), await revision()];
    await flow.ask('rs80', { command: 'writeSettings', payload: { [PICKUP]: 8 } }, 3);
    seen.push(await revision());
    await flow.deploy(nodes);
    assert.equal(new Set([...seen, await revision()]).size, 3);
  });
});
