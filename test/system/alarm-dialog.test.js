const assert = require('node:assert/strict');
const { Editor, launchChromium } = require('./support/editor');
const { NodeRed, tap } = require('./support/node-red');

const STORED = [
  { source: 'k3201/5', point: 'inputs.di1', label: '<b>A&B</b>' },
  { point: 'primary.ia', when: 'above', limit: '${LIMIT}', hysteresis: 20, severity: '${GRADE}' },
];
const place = (x, y) => ({ z: 'tab', x, y });
const FLOWS = [
  { id: 'tab', type: 'tab', label: 'Flow' },
  { id: 'bus', type: 'substation-bus', transport: 'simulator' },
  { id: 'relay', type: 'rs80', bus: 'bus', ...place(100, 100), wires: [['alarms'], ['alarms'], []] },
  { id: 'alarms', type: 'substation-alarms', rules: STORED, ...place(400, 100), wires: [[], ['told'], []] },
  {
    ...{
      id: 'meter',
      type: 'substation-device',
      bus: 'bus',
      unit: 2,
      addressing: 'wire',
      ...place(100, 200),
    },
    ...{ table: 'name,address,label\nvoltage,0,Busbar voltage', wires: [['alarms'], [], []] },
  },
  tap('told'),
];

describe('the dialog of substation-alarms', () => {
  let nodeRed, browser, editor;
  before(async () => {
    nodeRed = await NodeRed.start({ flows: FLOWS, env: { LIMIT: '5000', GRADE: 'alarm' } });
    browser = await launchChromium();
  });
  afterEach(async () => {
    assert.deepEqual(editor.problems, []);
    await editor.close();
  });
  after(() => Promise.all([browser?.close(), nodeRed?.stop()]));

  const field = (rule, name) => editor.tray.locator(`.substation-rules li [name="${name}"]`).nth(rule);
  const rules = async () => (await editor.flows()).find(({ id }) => id === 'alarms').rules;

  for (const language of ['en-US', 'ru']) {
    it(`shows stored rules in ${language}, and saves them unchanged`, async () => {
      editor = await Editor.open(browser, nodeRed.url, { language, viewport: { width: 1400, height: 1100 } });
      await editor.edit('alarms');
      assert.equal(await field(0, 'label').inputValue(), '<b>A&B</b>');
      assert.equal(await field(1, 'severity').inputValue(), '${GRADE}');
      assert.deepEqual(
        [await field(0, 'limit').isVisible(), await field(1, 'limit').isVisible()],
        [false, true],
      );
      assert.doesNotMatch(await editor.tray.innerText(), /(fields|choices|hints|headings)\.\w/);
      await editor.photograph(`alarms-${language}`, editor.tray);
      await editor.save();
      assert.deepEqual([await rules(), await editor.isValid('alarms')], [STORED, true]);
    });
  }

  it('leaves combineTrips off for an old node, and has it on for a new one', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    await editor.edit('alarms');
    assert.equal(await editor.tray.locator('#node-input-combineTrips').isChecked(), false);
    await editor.save();
    assert.equal((await editor.flows()).find(({ id }) => id === 'alarms').combineTrips, undefined);
    const forNewNodes = () => globalThis.RED.nodes.getType('substation-alarms').defaults.combineTrips.value;
    assert.equal(await editor.page.evaluate(forNewNodes), true);
  });

  it('marks an unfinished rule, and deploys a finished one that then raises its alarm', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    await editor.edit('alarms');
    await editor.tray.locator('.red-ui-editableList-item-remove').first().click();
    await editor.page.waitForFunction(() => globalThis.$('.substation-rules li').length === 1);
    await editor.tray.getByText('add a rule').click();
    await editor.tray
      .locator('option[value="values.voltage"]', { hasText: 'Busbar voltage' })
      .waitFor({ state: 'attached' });
    await field(1, 'point').fill('breaker.life');
    await field(1, 'when').selectOption('below');
    assert.equal(await field(1, 'limit').getAttribute('title'), 'Limit: a value is needed');
    await editor.save();
    assert.equal(await editor.isValid('alarms'), false);

    await editor.edit('alarms');
    await field(1, 'limit').fill('98,5');
    await editor.save();
    assert.deepEqual(await rules(), [STORED[1], { point: 'breaker.life', when: 'below', limit: '98,5' }]);
    await editor.deploy();
    assert.equal((await nodeRed.message('told')).payload.label, 'Breaker life below 98.5');
  });
});
