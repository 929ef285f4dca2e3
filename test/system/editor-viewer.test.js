const assert = require('node:assert/strict');
const { LiteralRelay, oscillogram } = require('../support/literal-relay');
const { readComtrade } = require('../support/strict-comtrade');
const { eventually } = require('../support/wait');
const { Editor, launchChromium } = require('./support/editor');
const { Field, flowOf } = require('./support/field');
const { NodeRed } = require('./support/node-red');

/* global getComputedStyle -- in the functions that run in the page */

const SAMPLES = 721;
const TRIGGER = 240;
const wave = (rms, degrees, index) =>
  Math.round(100 * Math.SQRT2 * rms * Math.cos((Math.PI * (15 * index + degrees)) / 180));

/** 2 A in each phase. From the trigger on, A carries 20 A that lag by 60°, and the first stage has picked up. */
function sample(index) {
  const inFault = index >= TRIGGER;
  return [
    inFault ? wave(20, -60, index) : wave(2, 0, index),
    wave(2, -120, index),
    wave(2, 120, index),
    0,
    0,
    0,
    0,
    Number(inFault),
  ];
}

describe('the oscillogram viewer', () => {
  let red, browser, editor, field, relay, viewer;
  const cursor = (number) => viewer.getByRole('slider', { name: `Cursor ${number}` });
  const sampleOf = async (number) => Number(await cursor(number).getAttribute('aria-valuenow'));
  const figures = async (number, channel) =>
    (
      await viewer
        .locator('.substation-card')
        .nth(number - 1)
        .locator(`[data-channel=${channel}] td`)
        .allInnerTexts()
    ).slice(1);
  /** The first sample in sight, and how many are. */
  const windowShown = async () => {
    const [from, , width] = (
      await viewer.locator('.substation-signal svg').first().getAttribute('viewBox')
    ).split(' ');
    return [Math.round(from), Math.round(width)];
  };
  const near = (actual, wanted) =>
    assert.ok(
      actual.every((value, index) => Math.abs(value - wanted[index]) <= 2),
      `${actual} is not ${wanted}`,
    );

  async function drag(from, to) {
    const { x, y, width } = await viewer.locator('.substation-overlay').boundingBox();
    const { mouse } = editor.page;
    await mouse.move(x + from * width, y + 60);
    await mouse.down();
    await mouse.move(x + to * width, y + 60, { steps: 3 });
    await mouse.up();
  }

  async function openList(language) {
    editor = await Editor.open(browser, red.url, { language });
    const sidebar = await editor.sidebar();
    await sidebar.locator('[data-choice=oscillograms]').click();
    await sidebar.locator('.substation-enlarge').click();
    viewer = editor.page.locator('.substation-viewer');
    await editor.page.locator('.substation-slot').first().waitFor();
  }

  async function open(language) {
    await openList(language);
    await editor.page.locator('.substation-slot').click();
    await viewer.waitFor();
    await eventually(async () => (await viewer.locator('canvas').first().boundingBox()).width > 600);
  }

  before(async () => {
    field = new Field();
    const bus = { ...(await field.behindGateway()), timeout: 10_000, timezone: 'UTC' };
    red = await NodeRed.start({
      flows: flowOf(bus, { type: 'substation-oscillogram', unit: 6, interval: 0 }),
    });
    browser = await launchChromium();
  });
  beforeEach(() => {
    field.literal.set(6, (relay = new LiteralRelay('rs80')));
    relay.slots.add(oscillogram(0, SAMPLES, sample));
  });
  afterEach(async () => {
    const { problems } = editor;
    await editor.close();
    assert.deepEqual([...problems, ...field.writes], []);
  });
  after(async () => {
    await Promise.all([browser?.close(), red?.stop()]);
    await field.stop();
  });

  it('measures at two cursors, on either side of the transformers, and saves COMTRADE', async () => {
    await open();
    await drag(0.2, 0.2);
    await drag((await sampleOf(2)) / (SAMPLES - 1), 0.7);
    for (const [number, wanted] of [
      [1, 144],
      [2, 504],
    ]) {
      near([await sampleOf(number)], [wanted]);
      for (let at = await sampleOf(number); at !== wanted; at = await sampleOf(number))
        await cursor(number).press(at < wanted ? 'ArrowRight' : 'ArrowLeft');
    }
    assert.equal(await viewer.locator('.substation-interval strong').innerText(), '300 ms');
    assert.deepEqual(await viewer.locator('.substation-card > strong').allInnerTexts(), [
      'Cursor 1: -80 ms',
      'Cursor 2: 220 ms',
    ]);
    assert.deepEqual(
      (await figures(2, 'ia')).map((figure) => Math.round(parseFloat(figure))),
      [566, 800, 800, 0],
    );

    await viewer.getByRole('button', { name: 'Secondary' }).click();
    assert.deepEqual(await figures(1, 'ia'), ['2.83', '2.00', '2.00', '0°']);
    assert.deepEqual(await figures(1, 'ib'), ['-1.41', '2.00', '2.00', '-120°']);
    assert.deepEqual(await figures(2, 'ia'), ['14.14', '20.00', '20.00', '0°']);
    assert.deepEqual(await figures(2, 'ib'), ['-1.41', '2.00', '2.00', '-60°']);
    assert.deepEqual(await figures(2, 'i0'), ['0.00', '0.00', '0.00', '—']);

    const files = await editor.download(viewer.getByRole('button', { name: 'COMTRADE' }), 2);
    const [cfg, dat] = ['.cfg', '.dat'].map(
      (extension) => files.find(({ name }) => name.endsWith(extension)).bytes,
    );
    const { count, analog } = readComtrade({ cfg, dat });
    assert.deepEqual([count, analog[0].values[504]], [SAMPLES, 14.14]);
  });

  it('has traces, bars and the trigger on one axis, which zooms and pans', async () => {
    await open();
    assert.deepEqual(await viewer.locator('.substation-signal:visible').allInnerTexts(), [
      'Overcurrent 1 pickup',
    ]);
    const edges = () =>
      Promise.all(
        ['.substation-trigger', '.substation-signal:visible path'].map(
          async (part) => await viewer.locator(part).evaluate((shape) => shape.getBoundingClientRect().left),
        ),
      );
    const [plot, overlay] = await Promise.all(
      ['.u-over', '.substation-overlay'].map((part) => viewer.locator(part).first().boundingBox()),
    );
    near([plot.x, plot.width], [overlay.x, overlay.width]);
    near(await edges(), [overlay.x + overlay.width / 3, overlay.x + overlay.width / 3]);

    const picture = () =>
      viewer
        .locator('canvas')
        .first()
        .evaluate((canvas) => canvas.toDataURL());
    const whole = await picture();
    await drag(0.25, 0.5);
    near(await windowShown(), [180, 180]);
    await eventually(async () => (await picture()) !== whole);
    await editor.page.keyboard.down('Shift');
    await drag(0.9, 0.7);
    await editor.page.keyboard.up('Shift');
    near(await windowShown(), [216, 180]);
    const [trigger, bar] = await edges();
    near([trigger], [bar]);
    await viewer.getByLabel('Later').click();
    near(await windowShown(), [306, 180]);
    await viewer.getByLabel('Zoom in').click();
    near((await windowShown()).slice(1), [90]);
    await viewer.locator('.substation-overlay').hover();
    await editor.page.keyboard.down('Control');
    await editor.page.mouse.wheel(0, -100);
    await eventually(async () => (await windowShown())[1] < 80);
    await editor.page.keyboard.up('Control');
    await viewer.getByLabel('Show the whole recording').click();
    assert.deepEqual(await windowShown(), [0, SAMPLES - 1]);
    await viewer.getByLabel('Also signals that stay off').check();
    assert.equal(await viewer.locator('.substation-signal:visible').count(), 23);
  });

  it('takes its colours from the theme', async () => {
    await open('ru');
    await editor.page.addStyleTag({
      content: ':root { --red-ui-secondary-background: #202020; --red-ui-secondary-border-color: #ff00ff; }',
    });
    await viewer.getByRole('button', { name: 'Вторичные' }).click();
    const background = await editor.page
      .locator('.substation-details')
      .evaluate((pane) => getComputedStyle(pane).backgroundColor);
    assert.equal(background, 'rgb(32, 32, 32)');
    const hasThemedGrid = (canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.some(
        (red, at) => at % 4 === 0 && red === 255 && data[at + 1] === 0 && data[at + 2] === 255,
      );
    };
    await eventually(() => viewer.locator('canvas').first().evaluate(hasThemedGrid));
  });

  it('opens the recording that was chosen after the slots have shifted, and stops a download when told', async () => {
    // One that has been opened before would not be read again.
    relay.slots.add(oscillogram(15, SAMPLES, sample));
    relay.slots.add(oscillogram(30, 65_535, sample));
    await openList();
    relay.slots.add(oscillogram(60, 48, () => [1]));
    await editor.page.locator('.substation-slot').first().click();
    await editor.page.getByText(/^Samples: \d+ of 65535$/).waitFor();
    await editor.page.getByRole('button', { name: 'Cancel download' }).click();
    await editor.page.locator('.substation-slot').nth(1).click();
    assert.equal(await cursor(1).getAttribute('aria-valuemax'), String(SAMPLES - 1));
    const last = field.requests.findLast(({ pdu }) => pdu[0] === 0x41 && pdu[1] > 0);
    assert.equal(last.pdu[2], 3);
  });
});
