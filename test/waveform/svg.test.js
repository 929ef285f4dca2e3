const assert = require('node:assert/strict');
const { toSvg } = require('#src/index');
const { assertNear, recordingOf, wave } = require('./support');

const heightsOf = (svg) =>
  [...svg.matchAll(/points="([^"]*)"/g)].map(([, points]) =>
    points.split(' ').map((point) => Number(point.split(',')[1])),
  );
const textsOf = (svg) => [...svg.matchAll(/>([^<]+)<\/text>/g)].map(([, words]) => words);

describe('the picture', () => {
  it('has the channels in their colours, axes with units, the trigger and the signals that were on', async () => {
    const recording = await recordingOf(721, (index) => [
      wave(1000, 0, index),
      0,
      0,
      0,
      0,
      0,
      0,
      Number(index >= 240),
    ]);
    const svg = toSvg(recording);
    const colours = [...svg.matchAll(/<polyline[^>]* stroke="([^"]*)"/g)].map(([, colour]) => colour);
    assert.deepEqual(colours.slice(0, 3), ['#d9a400', '#1a9641', '#d7191c']);
    for (const words of [
      'Ia, A',
      '3U0, V',
      '400',
      '-200',
      'Time from the trigger, ms',
      'Overcurrent 1 pickup',
    ]) {
      assert.ok(textsOf(svg).includes(words), words);
    }
    assert.doesNotMatch(svg, /Input DI1/);
    assertNear(Number(/M([\d.]+) [^>]*dasharray/.exec(svg)[1]), 160 + 820 / 3, 0.1);
    assert.ok(textsOf(toSvg(recording, { values: 'secondary', language: 'ru' })).includes('МТЗ1 пуск'));
  });

  it('keeps a peak and a pulse of one sample among 65,535', async () => {
    const svg = toSvg(
      await recordingOf(65_535, (index) => [
        { 12_345: 9000, 12_346: -9000 }[index] ?? 0,
        0,
        0,
        0,
        0,
        Number(index === 777),
      ]),
    );
    const [ia] = heightsOf(svg);
    assertNear(Math.max(...ia) - Math.min(...ia), 230 / 1.08, 0.2);
    assert.match(svg, /d="M169 \d+H170"/);
  });

  for (const [count, period] of [
    [1640, 4],
    [65_535, 163],
  ]) {
    it(`stays under 300 kB with ${count} samples of noise and every signal chattering`, async () => {
      const sample = (index) => [
        ...[1, 2, 3, 4, 5].map((channel) => 30_000 * Math.sin(index * index * channel)),
        ...new Array(5).fill(index % period === 0 ? 0xff : 0),
      ];
      assert.ok(Buffer.byteLength(toSvg(await recordingOf(count, sample), { language: 'ru' })) < 300_000);
    });
  }

  it('keeps names as text', async () => {
    const svg = toSvg(await recordingOf(1, () => [], { station: '<b>A&B</b>', feeder: '"\x01', divisor: 7 }));
    assert.match(svg, />&#60;b&#62;A&#38;B&#60;\/b&#62; · &#34; /);
    assert.doesNotMatch(svg, /NaN|Infinity|\p{Cc}/u);
    assert.ok(textsOf(svg).includes('scale unknown'));
  });
});
