const assert = require('node:assert/strict');
const { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { basename, join } = require('node:path');
const { toComtrade, waveformOf } = require('#src/index');
const { archive, fileNameOf } = require('#src/waveform/archive');
const { transliterate } = require('#src/waveform/transliterate');
const { hexOf } = require('../support/bytes');
const { readComtrade } = require('../support/strict-comtrade');
const { tempFolder } = require('../support/temp-folder');
const { recordingOf } = require('./support');

const busy = (index) => [
  ...[1, 2, 3, 4, 5].map((channel) => ((index * 7919 * channel) % 65_535) - 32_767),
  ...[1, 3, 5, 7, 11].map((factor) => (index * factor) & 0xff),
];

describe('COMTRADE', () => {
  for (const format of ['ascii', 'binary']) {
    for (const values of ['primary', 'secondary']) {
      it(`passes a strict reader and gives the payload’s values: ${format}, ${values}`, async () => {
        const recording = await recordingOf(2100, busy, { divisor: 1000 });
        const { analog, digital, ...record } = readComtrade(await toComtrade(recording, { format, values }));
        const waveform = waveformOf(recording, values);
        const side = values[0].toUpperCase();
        assert.deepEqual(
          analog.map((channel) => [channel.id, channel.unit, channel.ratio, channel.side].join(' ')),
          ['Ia A 40', 'Ib A 40', 'Ic A 40', '3I0 A 30', '3U0 V 60'].map((line) => `${line} ${side}`),
        );
        assert.deepEqual(
          analog.map((channel) => channel.values),
          Object.values(waveform.analog),
        );
        assert.deepEqual(
          Object.fromEntries(digital.map((channel) => [channel.id, channel.values])),
          waveform.digital,
        );
        assert.deepEqual(
          [digital.length, record.frequency, record.rate, record.format],
          [23, 50, 1200, format.toUpperCase()],
        );
      });
    }
  }

  it('writes these very bytes', async () => {
    const recording = await recordingOf(2, () => [-1414, 707, 707, -25, -8, 0x02, 0x80, 0x08, 0, 0x04], {
      seconds: 50_400.07,
    });
    const { cfg, dat } = await toComtrade(recording);
    const lines = cfg.toString().split('\r\n');
    assert.deepEqual(lines.slice(0, 3), [
      'PS Yuzhnaya,F-12,1999',
      '28,5A,23D',
      '1,Ia,A,F-12,A,0.4,0,0,-32768,32767,40,1,P',
    ]);
    assert.deepEqual(lines.slice(30), [
      '50',
      '1',
      '1200,2',
      '30/11/2025,23:59:59.870000',
      '01/12/2025,00:00:00.070000',
      'ASCII',
      '1',
      '',
    ]);
    assert.equal(
      dat.toString().split('\r\n')[1],
      '2,833,-1414,707,707,-25,-8,0,1,0,0,0,0,0,0,0,1,0,1,0,0,0,0,0,0,0,0,0,0,1',
    );
    const binary = await toComtrade(recording, { format: 'binary' });
    assert.equal(
      hexOf(binary.dat.subarray(22)),
      '02 00 00 00 41 03 00 00 7A FA C3 02 C3 02 E7 FF F8 FF 02 0A 40 00',
    );
  });

  it('gives a calculated 3I0 the ratio of the phases', async () => {
    const { analog } = readComtrade(
      await toComtrade(await recordingOf(1, () => [0, 0, 0, 100], { mode: 2 })),
    );
    assert.deepEqual([analog[3].ratio, analog[3].values], [40, [40]]);
  });

  it('keeps the lowest sample from reading as a missing one', async () => {
    const files = await toComtrade(await recordingOf(1, () => [-32_768]), {
      format: 'binary',
      values: 'secondary',
    });
    assert.deepEqual(readComtrade(files).analog[0].values, [-327.67]);
  });

  it('keeps commas and control characters out of names, and names a nameless relay', async () => {
    const names = async (station, feeder) => {
      const record = readComtrade(await toComtrade(await recordingOf(1, busy, { station, feeder })));
      return [record.station, record.device];
    };
    assert.deepEqual(await names('ЩИТ 0,4\r\nкВ', ',Ячейка\x1a7,'), ['SHCHIT 0 4 kV', 'Yacheyka 7']);
    assert.deepEqual(await names('', ''), ['Substation', 'RS80']);
    assert.equal(transliterate('Її ґанок №5 «Ёж»'), 'Yiyi ganok No5  Yozh ');
  });

  for (const format of ['ascii', 'binary']) {
    it(`claims nothing that an invalid header does not give: ${format}`, async () => {
      const recording = await recordingOf(1, () => [100, 0, 0, 5, 10], {
        ratios: [0, 30, 60],
        divisor: 7,
        header: { 13: 13 },
      });
      const { analog, start } = readComtrade(await toComtrade(recording, { format }));
      assert.deepEqual(
        [analog[0].side, analog[0].values, analog[3].values, analog[4].values],
        ['S', [1], [null], [60]],
      );
      assert.equal(start, '1970-01-01T00:00:00.000000');
      const waveform = waveformOf(recording, 'primary');
      assert.deepEqual(
        [waveform.time, waveform.start, waveform.analog.ia, waveform.analog.i0],
        [null, null, [null], [null]],
      );
    });
  }

  it('writes 65,535 samples, and lets others run meanwhile', async () => {
    const recording = await recordingOf(65_535, busy);
    let [turns, isDone] = [0, false];
    const count = () => isDone || (turns++, setImmediate(count));
    count();
    const files = await toComtrade(recording).finally(() => (isDone = true));
    assert.ok(turns >= 30, `${turns} turns`);
    assert.equal(readComtrade(files).count, 65_535);
  });
});

describe('the archive', () => {
  const folder = tempFolder();
  const files = (text) => ({ cfg: Buffer.from('cfg'), dat: Buffer.from(text) });

  it('makes a safe name of any names', async () => {
    const name = fileNameOf(await recordingOf(1, busy, { station: '../..\\ПС: "1"', feeder: '/*?' }));
    assert.match(name, /^2025-11-30_10-00-00-000_PS-1_[0-9a-f]{8}$/);
  });

  it('takes the same files twice, and never replaces others', async () => {
    const written = await Promise.all(
      ['one', 'two', 'one'].map((text) => archive(join(folder.path, 'new'), 'x', files(text))),
    );
    assert.deepEqual(
      written.flat().map((path) => basename(path)),
      ['x.cfg', 'x.dat', 'x_2.cfg', 'x_2.dat', 'x.cfg', 'x.dat'],
    );
    assert.deepEqual(
      written.map(([, dat]) => readFileSync(dat, 'utf8')),
      ['one', 'two', 'one'],
    );
    assert.equal(readdirSync(join(folder.path, 'new')).length, 4);
  });

  it('completes a pair that a failure left half written', async () => {
    mkdirSync(join(folder.path, 'x.cfg.tmp'));
    await assert.rejects(archive(folder.path, 'x', files('one')), { code: 'STORAGE' });
    rmSync(join(folder.path, 'x.cfg.tmp'), { recursive: true });
    writeFileSync(join(folder.path, 'x.cfg.tmp'), 'c');
    await archive(folder.path, 'x', files('one'));
    assert.deepEqual(readdirSync(folder.path), ['x.cfg', 'x.dat']);
  });
});
