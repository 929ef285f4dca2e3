const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { catalogOf, describeSettings } = require('#src/commands/settings/catalog');
const { createBus, MODELS, openDevice, readSettings, rowOf } = require('#src/index');
const { pointRowsOf } = require('#src/live/point-rows');
const { headingsOf, rowInWords } = require('#src/records/journal');
const { leavesOf } = require('#src/registers/description');
const { inWords, optionsOf } = require('#src/registers/words');
const { linesOf } = require('#src/reports/setting-lines');
const { Wording } = require('#src/reports/wording');
const { TimeZone } = require('#src/support/time-zone');
const { Flow } = require('../support/flow');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { serveRelay } = require('../support/relay-server');
const { tempFolder } = require('../support/temp-folder');

const UTC = new TimeZone('UTC');
const range = (length) => Array.from({ length }, (_, index) => index);

/** Latin letters may stand in Russian only as capitals, such as DI1, and in these names from the manuals. */
const NAMES = /\b(I[abc]|Pt\d+|Modbus|Ethernet)\b/g;
const codeWordsIn = (texts) => [
  ...new Set(
    texts.filter((text) => typeof text === 'string' && /[a-z]|[A-Z]{7}/.test(text.replace(NAMES, ''))),
  ),
];

const settingOf = (id, path) => catalogOf(MODELS[id]).byPath.get(path).field;

/** What a record of these bytes shows, but for its time and its id. */
function shownRecord(id, journal, content, language = 'ru') {
  const record = MODELS[id].journals[journal].decode(content, UTC, language);
  return rowInWords(id, journal, { time: null, id: null, ...record }, language);
}

function rs83cEvent(code, value, source = 0) {
  const content = Buffer.alloc(13);
  [code, value, source].forEach((word, index) => content.writeUInt16BE(word, 7 + 2 * index));
  return content;
}

describe('the words of coded values', () => {
  it('are the manuals’ own', () => {
    for (const [id, path, value, english, russian] of [
      ['rs80', 'overcurrent1.curve', 'definite', 'definite time', 'независимая'],
      ['rs80', 'leds.vd1.mode', 'latched', 'latched', 'с фиксацией'],
      [
        'rs80',
        'relays.kl1.signals',
        ['overcurrent1Trip', 'bit3'],
        'Overcurrent 1 trip, bit 3',
        'МТЗ1 работа, бит 3',
      ],
      ['rs80', 'relays.kl1.signals', [], 'none', 'нет'],
      ['rs80', 'overcurrent1.curve', 7, 'code 7', 'код 7'],
      ['rs83c', 'supply', 'dc', 'DC', 'постоянного тока'],
      ['alfalog', 'outputs.slot7.al1', 'normallyOpen', 'normally open', 'нормально разомкнут'],
      ['alfalog', 'channels.ch1.unit', 'MPa', 'MPa', 'МПа'],
      ['recorder4ch', 'setpoints.sp1.contact', 'normallyOpen', 'normally open', 'разомкнуто'],
      ['recorder4ch', 'channels.ch1.sensor', '100P', '100P', '100П'],
      ['k3201', 'baudRate', 'code 11', 'code 11', 'код 11'],
      ['k3201', 'baudRate', 9600, undefined, undefined],
      ['rs80', 'names.feeder', 'latched', undefined, undefined],
      ['rs80', 'overcurrent1.curve', 'constructor', undefined, undefined],
    ]) {
      const words = ['en-US', 'ru'].map((language) => inWords(settingOf(id, path), value, language));
      assert.deepEqual(words, [english, russian], path);
    }
  });

  for (const model of Object.values(MODELS)) {
    const leaves = [...catalogOf(model).leaves, ...leavesOf(model.state)];

    it(`${model.id}: exist for every code, and tell the codes of a field apart`, () => {
      for (const language of ['en-US', 'ru']) {
        for (const { path, field } of leaves) {
          const options = optionsOf(field, language).filter(({ value }) => typeof value === 'string');
          const words = options.map(({ word }) => word);
          assert.ok(!words.includes(undefined), path);
          assert.equal(new Set(words).size, words.length, path);
          if (language === 'ru') assert.deepEqual(codeWordsIn(words), [], path);
          else
            assert.deepEqual(
              words.filter((word) => /^[a-z]{3,}[A-Z][a-z]/.test(word)),
              [],
              path,
            );
        }
      }
    });

    it(`${model.id}: leave no code word in a Russian sheet, whatever is set`, async () => {
      const bus = createBus({ transport: 'simulator', baudRate: 921_600 });
      bus.simulator.add(model.id, 100);
      const device = openDevice(bus, model.id, { unit: 100 });
      const backup = await readSettings(device).finally(() => bus.close());
      const settings = catalogOf(model).leaves.filter(({ field }) => field.shape.kind !== 'text');
      const options = new Map(settings.map(({ field }) => [field, optionsOf(field, 'ru')]));
      const most = Math.max(...[...options.values()].map(({ length }) => length));
      const texts = range(most).flatMap((index) => {
        const valueOf = ({ field, keys }) => {
          const option = options.get(field)[index];
          if (!option) return keys.reduce((group, key) => group[key], backup);
          return field.shape.kind === 'names' ? [option.value] : option.value;
        };
        const values = new Map(settings.map((leaf) => [leaf, valueOf(leaf)]));
        return linesOf(new Wording('ru'), model, [{ values }]).flatMap(({ group, name, cells }) => [
          ...[group, name],
          ...cells.flatMap(({ value, primary }) => [value, ...primary]),
        ]);
      });
      assert.ok(texts.length >= 3 * settings.length);
      assert.deepEqual(
        codeWordsIn([...texts, ...describeSettings(model, 'ru').map(({ label }) => label)]),
        [],
      );
    });

    it(`${model.id}: leave no code word among its Russian values`, async () => {
      const bus = createBus({ transport: 'simulator', baudRate: 921_600 });
      bus.simulator.add(model.id, 100);
      const state = await openDevice(bus, model.id, { unit: 100 })
        .readState()
        .finally(() => bus.close());
      const rows = pointRowsOf({ model, state, goodState: state }, 'ru').filter(
        ({ path }) => path !== 'clock',
      );
      const texts = rows.flatMap(({ label, detail, value }) => [label, detail ?? value]);
      assert.deepEqual(codeWordsIn([...texts, model.headline(state, 'ru')]), []);
    });
  }

  it('name the last fault of a РС80, and the unit of an Альфалог’s channel', () => {
    const rowAt = (id, path, state) =>
      pointRowsOf({ model: MODELS[id], state, goodState: state }, 'ru').find((row) => row.path === path);
    const { value, detail } = rowAt('rs80', 'lastFault.type', { lastFault: { type: 'autoreclose1Failed' } });
    assert.deepEqual([value, detail], ['autoreclose1Failed', 'АПВ1 неуспешное']);
    assert.equal(
      rowAt('rs80', 'lastFault.type', { lastFault: { type: 'unknown' } }).detail,
      'Неизвестный код',
    );
    const channels = { ch1: { value: 0.52, unit: 'MPa', status: 'ok' } };
    assert.equal(rowAt('alfalog', 'channels.ch1.value', { channels }).unit, 'МПа');
  });

  it('leave no code word in any record of any journal', () => {
    const withCode = (length) =>
      range(256).flatMap((code) =>
        range(8).map((curve) =>
          Buffer.alloc(length, 0xff).fill(code, 7, 8).fill(curve, Math.min(length, 36)),
        ),
      );
    const contents = {
      'rs80 faults': [...withCode(37), ...withCode(10)],
      'rs80 loads': [Buffer.alloc(28, 1)],
      'rs83c faults': withCode(13),
      'rs83c events': range(0x0110).flatMap((code) =>
        [0, 1, 2, 3, 7, 99].flatMap((value) =>
          [1, 77, 250, 252].map((source) => rs83cEvent(code, value, source)),
        ),
      ),
    };
    for (const { id, journals = {} } of Object.values(MODELS)) {
      for (const journal of Object.keys(journals)) {
        const rows = contents[`${id} ${journal}`].map((content) => shownRecord(id, journal, content));
        const headings = Object.keys(rows[0]).map((key) => headingsOf(id, journal, 'ru')[key] ?? key);
        assert.deepEqual(codeWordsIn([...headings, ...rows.flatMap(Object.values)]), [], `${id} ${journal}`);
      }
    }
  });

  it('tell what was set in a РС83-C, and from where', () => {
    const { label, type, source } = shownRecord('rs83c', 'events', rs83cEvent(0x0050, 1, 250));
    assert.deepEqual(
      [label, type, source],
      ['Изменена уставка от кнопок: Тип сети = переменного тока', 'Изменена уставка', 'от кнопок'],
    );
  });
});

describe('a journal’s CSV on a Russian bus', () => {
  const folder = tempFolder();
  let server;
  afterEach(async () => {
    await Flow.stop();
    await server.close();
  });

  async function logged(properties) {
    const relay = new LiteralRelay('rs80');
    relay.faults.add(CONTENTS.rs80Fault(1, 100));
    server = await serveRelay(relay);
    const file = join(folder.path, 'faults.csv');
    const node = { id: 'j', type: 'substation-journal', bus: 'bus', interval: 50, file, ...properties };
    const flow = await Flow.start([{ ...server.bus, language: 'ru' }, node], { userDir: folder.path });
    const { row, payload } = await flow.message('j', 1);
    const { csv, rows } = await flow.ask('j', { command: 'readAll' }, 1);
    assert.deepEqual(
      [payload.type, row.curve, rows],
      ['overcurrent1', 'definite', [rowOf('rs80', 'faults', payload)]],
    );
    assert.equal(readFileSync(file, 'utf8'), csv);
    return csv.slice(1).split('\r\n');
  }

  it('has words with csvInWords, while messages keep their codes', async () => {
    const [heading, trip] = await logged({ csvInWords: true, decimalMark: 'comma' });
    assert.match(heading, /^Время;Запись;Код;Тип;Фазы;"Ia перв\., А";.*;Идентификатор$/);
    assert.match(trip, /;МТЗ1;1;МТЗ1;A;.*;независимая;/);
    assert.deepEqual(codeWordsIn([heading, ...trip.split(';').slice(1, -1)]), []);
  });

  it('keeps its keys and codes in a flow that lacks the property', async () => {
    const [heading, trip] = await logged({});
    assert.match(heading, /^time,label,code,type,phases,ia,/);
    assert.match(trip, /,МТЗ1,1,overcurrent1,A,.*,definite,/);
  });
});
