const assert = require('node:assert/strict');
const { deviceSource, faultReport, readFault, settingSheet } = require('#src/index');
const { Rig } = require('../support/rig');
const { launchChromium } = require('./support/editor');

describe('a page printed by Chromium', () => {
  let browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser?.close());

  /** A PDF's text is compressed, but its links are not. So the heading is made a link, and the pages with one are counted. */
  async function print({ html }, format) {
    const page = await browser.newPage();
    await page.setContent(html.replace(/(<\/h1><p>)([^<]+)/, '$1<a href="http://127.0.0.1/heading">$2</a>'));
    const pdf = (await page.pdf({ format })).toString('latin1');
    return { pages: pdf.match(/\/Type \/Page\b/g).length, headings: pdf.match(/\/Annots /g).length };
  }

  it('has the relay’s name on every sheet, and a fault report takes only one', async () => {
    const rig = new Rig();
    const { device, simulated } = rig.simulate('rs80');
    simulated.fault({ reclose: 'fails' });
    await rig.clock.advance(10_000);
    const sheet = settingSheet(device.model, [await rig.run(deviceSource(device))], 'ru');
    const { pages, headings } = await print(sheet, 'A4');
    assert.ok(pages > 1);
    assert.equal(headings, pages);
    const report = faultReport(await rig.run(readFault(device)), 'ru');
    assert.deepEqual(await print(report, 'Letter'), { pages: 1, headings: 1 });
  });
});
