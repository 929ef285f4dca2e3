const { inRussian } = require('../../../dist/tools/demo/russian');
const { readExample } = require('./examples');

/* global AnalyserNode, AudioNode, innerWidth -- in the functions that run in the page */

const DESKTOP = { width: 1440, height: 900 };
const PHONE = { width: 390, height: 844 };

/** The dashboard in a browser of its own, with all that goes wrong in it on record. */
class Dashboard {
  /** Console errors, uncaught exceptions, and requests for another host. */
  problems = [];

  /** @param prepare is given the page before it loads; the other options are Playwright's, for a context */
  static async open(browser, url, { prepare, ...options } = {}) {
    const dashboard = new Dashboard();
    const context = await browser.newContext({ viewport: DESKTOP, serviceWorkers: 'block', ...options });
    const page = (dashboard.page = await context.newPage());
    const { problems } = dashboard;
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => problems.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on(
      'request',
      (request) => /^(http:\/\/127|data:|blob:)/.test(request.url()) || problems.push(request.url()),
    );
    await prepare?.(page);
    await page.goto(`${url}/dashboard`);
    return dashboard;
  }

  close() {
    return this.page.context().close();
  }

  /** A part of the page by its class, such as `bay`, `tile` or `alarm`. */
  part(name, hasText) {
    return this.page.locator(`.ss-${name}`, { hasText });
  }

  button(name, within = this.page) {
    return within.getByRole('button', { name, exact: true });
  }

  click(name, within) {
    return this.#explained(this.button(name, within).click());
  }

  sees(text, within = this.page) {
    return this.#explained(within.getByText(text).first().waitFor());
  }

  /** A timeout alone does not tell what the operator saw instead. */
  #explained(step) {
    return step.catch(async (cause) => {
      const shown = await this.page.locator('body').innerText();
      throw new Error(`${cause.message}The page shows: ${shown.replace(/\s+/g, ' ')}`, { cause });
    });
  }

  /** The parts that reach past the window's edge, or cut off what is in them sideways. */
  overflowing() {
    return this.page
      .locator('.ss, .ss-bay, .ss-tile, .ss-alarm, .ss-head, .ss-waveform')
      .evaluateAll((parts) =>
        parts
          .filter(
            (part) =>
              part.getBoundingClientRect().right > innerWidth || part.scrollWidth > part.clientWidth + 1,
          )
          .map((part) => part.className),
      );
  }
}

/** In the page: taps what goes to the loudspeaker. */
function listenIn() {
  const { connect } = AudioNode.prototype;
  let ear;
  AudioNode.prototype.connect = function (target) {
    if (target === this.context.destination) connect.call(this, (ear = new AnalyserNode(this.context)));
    return connect.call(this, target);
  };
  globalThis.isSounding = () => {
    const samples = new Float32Array(1024);
    ear?.getFloatTimeDomainData(samples);
    return ear?.context.state === 'running' && samples.some((sample) => sample > 0.1);
  };
}

/** As `prepare`, for a test that is not about the 800 ms in which a new or moved button takes no press. */
const hurryButtons = (page) =>
  page.addInitScript(() => {
    const { setTimeout: after } = globalThis;
    globalThis.setTimeout = (act, delay, ...rest) => after(act, delay === 800 ? 50 : delay, ...rest);
  });

/** On a fast line, with the first relay polled often. */
const hurryPolls = (flows) =>
  flows.map((node) => ({
    ...node,
    ...{ 'dash-bus': { baudRate: 921600 }, 'dash-feeder1': { interval: 200 } }[node.id],
  }));

/** What `npm start` runs. */
const stationDemo = (language = 'en-US') => {
  const flows = readExample('08-dashboard');
  return language === 'ru' ? JSON.parse(inRussian(JSON.stringify(flows))) : flows;
};

/** The demo without its station: four feeders on a bus that names none. */
function demo(language) {
  const isLeft = (id) => !id.startsWith('dash-station');
  return stationDemo(language)
    .filter(({ id }) => isLeft(id))
    .map(({ wires, ...node }) => ({
      ...node,
      ...(node.station && { station: undefined }),
      ...(wires && { wires: wires.map((targets) => targets.filter(isLeft)) }),
    }));
}

/** The demo with so many relays, wired like its first, and no other device. */
function demoWithRelays(count, language) {
  const flows = demo(language);
  const first = flows.find(({ id }) => id === 'dash-feeder1');
  const relays = Array.from({ length: count }, (_, index) => ({
    ...first,
    ...{ id: `dash-feeder${index + 1}`, unit: index + 1, name: first.name.replace('1', index + 1) },
  }));
  return [...flows.filter(({ wires }) => !wires?.[0]?.includes('dash-states')), ...relays];
}

module.exports = {
  Dashboard,
  demo,
  demoWithRelays,
  DESKTOP,
  hurryButtons,
  hurryPolls,
  listenIn,
  PHONE,
  stationDemo,
};
