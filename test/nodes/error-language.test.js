const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript');
const { Flow } = require('../support/flow');

const ROOT = join(__dirname, '../..');
/** Two English words in a row, outside the names and values that stand in quotes. */
const hasEnglish = (text) => /\b[A-Za-z]{2,} [a-z]{2,}\b/.test(text.replace(/"[^"]*"|Modbus TCP/g, ''));

describe('errorLanguage', () => {
  afterEach(() => Flow.stop());

  const start = (bus) =>
    Flow.start([
      { id: 'bus', type: 'substation-bus', transport: 'simulator', ...bus },
      {
        id: 'relay',
        type: 'rs80',
        bus: 'bus',
        interval: 0,
        control: 'select',
        allowWrite: true,
        interlocks: true,
      },
      { id: 'broken', type: 'rs80', bus: 'bus', unit: 300 },
      { id: 'list', type: 'substation-alarms' },
    ]);
  const INPUTS = [
    ['relay', { command: 'explode' }],
    ['relay', { command: 'control', payload: { target: 'breakerOpen', value: true } }],
    ['relay', { command: 'select', payload: { target: 'breakerOpen', value: 'off' } }],
    ['relay', { command: 'select', payload: { target: 'kl2', value: true, unit: 2 } }],
    ['relay', { command: 'writeSettings', payload: { overcurrent1: { pickup: 9999, dely: 1, curve: 'x' } } }],
    ['relay', { command: 'writeSettings', payload: '{ "a": 8,25 }' }],
    ['broken', {}],
    ['list', { payload: 5 }],
  ];
  async function errorsWith(bus) {
    const flow = await start(bus);
    const errors = [];
    for (const [id, msg] of INPUTS) errors.push((await flow.ask(id, msg, 3)).error);
    await Flow.stop();
    return errors;
  }

  it('ru gives whole Russian sentences and the same codes; language alone changes none', async () => {
    const [english, russian] = [
      await errorsWith({ language: 'ru' }),
      await errorsWith({ errorLanguage: 'ru' }),
    ];
    assert.deepEqual(
      russian.map(({ code }) => code),
      english.map(({ code }) => code),
    );
    for (const { message } of english) assert.ok(hasEnglish(message) && !/[а-я]{3}/.test(message), message);
    for (const { message } of russian) assert.ok(!hasEnglish(message.replace('the simulator', '')), message);
  });

  it('holds for a bus that is itself badly configured', async () => {
    const [{ message }] = await errorsWith({ errorLanguage: 'ru', transport: 'tcp', host: '' });
    assert.match(message, /Ошибка в его шине: "host": пусто.*Нужно: имя или адрес/);
  });
});

describe('every sentence in the source', () => {
  it('has a Russian half with the same parts, and no error is made from a bare string', () => {
    const faults = [];
    let sentences = 0;
    const isText = (node) => node && (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node));
    const spansOf = ({ templateSpans = [] }) => templateSpans.length;
    const files = ['src', 'nodes'].flatMap((top) =>
      readdirSync(join(ROOT, top), { recursive: true }).map((name) => join(top, name)),
    );
    for (const file of files.filter((name) => name.endsWith('.ts'))) {
      const visit = (node) => {
        if (ts.isTaggedTemplateExpression(node) && node.tag.getText() === 'en') {
          sentences++;
          const russian = node.parent.name?.text === 'ru' && node.parent.parent.template;
          const isWhole = russian && spansOf(russian) === spansOf(node.template);
          if (!isWhole || (hasEnglish(node.getText()) && !/[а-я]/.test(russian.getText())))
            faults.push(node.getText());
        }
        const callee = node.expression?.getText?.();
        if (/^(SubstationError|badProperty|amended)$/.test(callee) && isText(node.arguments?.[1]))
          faults.push(node.getText());
        if (callee === 'label' && node.arguments?.length === 1 && /[a-z] [a-z]+ [a-z]/.test(node.getText()))
          faults.push(node.getText());
        ts.forEachChild(node, visit);
      };
      visit(ts.createSourceFile(file, readFileSync(join(ROOT, file), 'utf8'), ts.ScriptTarget.Latest, true));
    }
    assert.deepEqual(faults, []);
    assert.ok(sentences > 100);
  });
});
