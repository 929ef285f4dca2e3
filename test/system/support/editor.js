const assert = require('node:assert/strict');
const { existsSync, mkdirSync, readFileSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { chromium } = require('playwright-core');
const { eventually } = require('../../support/wait');
const { PACKAGE } = require('./installed');

/* global RED, $, i18next -- in the functions that run in the page */

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-first-run',
];

function launchChromium(args = []) {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  assert.ok(executablePath, 'chromium is not on the PATH');
  return chromium.launch({ executablePath, args: [...QUIET, ...args] });
}

/** In the page: a text of ours that the language lacks becomes a console error, also where English stands in. */
function reportMissingTexts([name, language]) {
  const translate = i18next.t.bind(i18next);
  i18next.t = (key, options) => {
    const [namespace, path] = String(key).split(':');
    const isOurs = namespace.startsWith(name) && options?.defaultValue === undefined;
    if (isOurs && !i18next.getResource(language, namespace, path)) console.error(`No text for ${key}`);
    return translate(key, options);
  };
}

/** Node-RED's editor in a page of its own, with all that goes wrong in it on record. */
class Editor {
  /** Console errors and warnings, uncaught exceptions, and requests for another host. */
  problems = [];

  /** @param login `{ username, password }`, where `adminAuth` is on */
  static async open(
    browser,
    url,
    { language = 'en-US', login, viewport = { width: 1400, height: 900 } } = {},
  ) {
    const editor = new Editor();
    const context = await browser.newContext({ locale: language, viewport });
    const page = (editor.page = await context.newPage());
    page.setDefaultTimeout(90_000);
    await page.goto(url);
    if (login) {
      for (const [field, text] of Object.entries(login)) await page.fill(`#node-dialog-login-${field}`, text);
      await page.click('#node-dialog-login-submit');
    }
    editor.#watch(new URL(url).origin);
    await page.waitForFunction(() => globalThis.RED?.workspaces?.active());
    await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
    await page.evaluate(reportMissingTexts, [PACKAGE, language]);
    return editor;
  }

  close() {
    return this.page.context().close();
  }

  /** The dialog on top. */
  get tray() {
    return this.page.locator('.red-ui-tray').last();
  }

  /** The control of a property in the dialog on top. */
  field(name) {
    return this.tray.locator(`#node-input-${name}, #node-config-input-${name}`);
  }

  /** Opens a node's dialog, as a double click does. */
  async edit(id) {
    await this.page.evaluate((id) => {
      const node = RED.nodes.node(id);
      if (node._def.category === 'config') RED.editor.editConfig('', node.type, id);
      else RED.editor.edit(node);
    }, id);
    await this.settled();
  }

  /** Waits until the dialog on top is filled in and has slid into place. */
  async settled() {
    await this.tray.locator('.substation-form').waitFor();
    await this.tray.locator('.substation-form [aria-busy]').waitFor({ state: 'detached' });
    await this.page.waitForFunction(() => $('.red-ui-tray').last().css('right') === '0px');
  }

  save() {
    return this.#leave('#node-dialog-ok, #node-config-dialog-ok');
  }

  cancel() {
    return this.#leave('#node-dialog-cancel, #node-config-dialog-cancel');
  }

  async deploy() {
    await this.page.click('#red-ui-header-button-deploy');
    await this.page.waitForFunction(() => !RED.nodes.dirty());
  }

  /** Shows our sidebar tab, and gives it. */
  async sidebar() {
    await this.page.evaluate(() => RED.actions.invoke('substation:show-substation-tab'));
    return this.page.locator('.substation-sidebar');
  }

  /** Clicks, and gives the files that the browser saves. */
  async download(button, count = 1) {
    const downloads = [];
    const take = (download) => downloads.push(download);
    this.page.on('download', take);
    await button.click();
    await eventually(() => downloads.length >= count, 60_000);
    this.page.off('download', take);
    return Promise.all(
      downloads.map(async (file) => ({
        name: file.suggestedFilename(),
        bytes: readFileSync(await file.path()),
      })),
    );
  }

  /** The flows as a deploy would send them. */
  flows() {
    return this.page.evaluate(() => RED.nodes.createCompleteNodeSet());
  }

  isValid(id) {
    return this.page.evaluate((id) => RED.nodes.node(id).valid, id);
  }

  /** Saves a picture if SCREENSHOTS names a folder. */
  async photograph(name, subject = this.page) {
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    await subject.screenshot({ path: join(folder, `${name}.png`), animations: 'disabled' });
  }

  async #leave(button) {
    const tray = await this.tray.elementHandle();
    await this.tray.locator(button).click();
    await this.page.waitForFunction((tray) => !tray.isConnected, tray);
  }

  #watch(origin) {
    this.page.on('pageerror', (error) => this.problems.push(error.stack));
    this.page.on('console', (message) => {
      const isProblem =
        ['error', 'warning'].includes(message.type()) ||
        /^oneditprepare|^Validation error/.test(message.text());
      if (isProblem) this.problems.push(`${message.text()} (${message.location().url})`);
    });
    this.page.on('request', (request) => {
      if (/^http/.test(request.url()) && !request.url().startsWith(origin)) this.problems.push(request.url());
    });
  }
}

module.exports = { Editor, launchChromium };
