const assert = require('node:assert/strict');
const fc = require('fast-check');
const { findFlaw } = require('#src/commands/json-flaw');
const { Bench, failure } = require('./bench');

const compare = async (payload) =>
  (await new Bench('rs80').write(payload, { dryRun: true })).changes.map(({ to }) => to);
const refused = (payload, message) => assert.rejects(compare(payload), { code: 'BAD_INPUT', message });

const WINDOWS_1251 = Buffer.from('{"names.station":"\xAB\xD1\xE5\xE2\xE5\xF0\xBB \xB91"}', 'latin1');

describe('settings as people send them', () => {
  it('takes numbers, flags and choices in their usual spellings', async () => {
    for (const pickup of [7.5, '7.5', '7,5', ' 7.50 ', '+7.5'])
      assert.deepEqual(await compare({ overcurrent1: { pickup } }), [7.5]);
    for (const on of [' true ', 'ON', 1, 'Вкл'])
      assert.deepEqual(await compare({ 'overcurrent1.enabled': on }), [true]);
    assert.deepEqual(await compare({ 'overcurrent1.enabled': 'false' }), []);
    assert.deepEqual(
      await compare({ 'overcurrent1.curve': 'VERYinverse', relays: { 'kl1.mode': 'Pulse' } }),
      ['veryInverse', 'pulse'],
    );
    assert.deepEqual(await compare({ 'overcurrent1.delay': 0.1 + 0.2 }), [0.3]);
  });

  it('refuses what is ambiguous or empty', async () => {
    await refused({ 'ratios.ct': '1,200' }, /comma that may mark thousands/);
    await refused({ 'overcurrent1.pickup': '1,200' }, /thousands/);
    for (const value of ['', ' ', null, undefined, true, [5], {}, '5 A', '0x10', '1.000,5', NaN, Infinity]) {
      await refused({ overcurrent1: { delay: value } }, /"overcurrent1.delay"/);
    }
    await refused({ 'overcurrent1.curve': 1 }, /one of definite/);
    await refused({ 'leds.vd1.signals': '' }, /a list of/);
    await refused({ 'ratios.ct': 1, ratios: { ct: 2 } }, /given twice/);
    await refused('{"ratios": {"ct": 1, "c\\u0074": 2}}', /"ct" appears twice/);
  });

  it('lists every fault at once, each with its path and what is allowed, and writes nothing', async () => {
    const bench = new Bench('rs80');
    const { code, message, cause } = await failure(
      bench.write({
        ratios: { ct: 40 },
        overcurent1: { pickup: 5 },
        overcurrent2: { pickup: 151, delay: 0.305 },
        earthFault1: 5,
        names: { station: 'Seventeen letters', feeder: '变电站' },
        'breaker.ratedCurrent': 635,
      }),
    );
    assert.equal(code, 'BAD_INPUT');
    assert.deepEqual(
      cause.faults.map((fault) => fault.message),
      [
        '"overcurent1.pickup" is no setting; the nearest is "overcurrent1.pickup".',
        '"earthFault1" is a group, and must be an object of its members.',
        '"overcurrent2.pickup" is 151, but must be a number from 0.3 to 150 A in steps of 0.01.',
        '"overcurrent2.delay" is 0.305, but must be a number from 0 to 300 s in steps of 0.01.',
        '"breaker.ratedCurrent" is 635, but must be a number from 100 to 5000 A in steps of 10.',
        '"names.station" is "Seventeen letters", but must be text of at most 16 Windows-1251 characters.',
        '"names.feeder" is "变电站", but must be text of at most 16 Windows-1251 characters, without "变".',
      ],
    );
    for (const fault of cause.faults) assert.ok(message.includes(fault.message));
    assert.deepEqual(bench.writes, []);
  });

  it('names an unknown path even while the device is away', async () => {
    const bench = new Bench('rs80');
    bench.peer.intercept = () => null;
    await assert.rejects(bench.write({ ratios: { ct: 1, cd: 2 } }), {
      code: 'BAD_INPUT',
      message: /ratios.cd/,
    });
  });

  it('takes a backup as text or as a file, with a BOM or in UTF-16', async () => {
    const json = '{\r\n "names": { "station": "Северная {\\"1\\":}" }\r\n}\r\n';
    const files = ['', '\uFEFF'].flatMap((mark) => [
      mark + json,
      Buffer.from(mark + json),
      Buffer.from(mark + json, 'utf16le'),
      Buffer.from(mark + json, 'utf16le').swap16(),
    ]);
    for (const file of files) assert.deepEqual(await compare(file), ['Северная {"1":}']);
  });

  it('takes a file that Notepad saved as Windows-1251', async () => {
    assert.deepEqual(await compare(WINDOWS_1251), ['«Север» №1']);
  });

  it('names the line, the key and the cause of a slip in editing', async () => {
    for (const [value, cause] of [
      ['True,', 'small letters'],
      ['.5,', 'like 0.5'],
      ['05,', 'like 0.5'],
      ['7.5A,', 'no unit'],
      ['8,25,', 'decimal comma'],
      ['8,05', 'decimal comma'],
      ['«Фидер 8»,', 'straight double quotes'],
      ["'x',", 'straight double quotes'],
      ['definite,', 'must be in double quotes'],
      ['"Фидер 8,', 'no closing quote'],
      ['"C:\\Уставки",', 'backslash'],
      ['"ПС "Север"",', 'quote inside text'],
      ['5', 'comma or a closing bracket is missing'],
      [',', 'value is missing'],
      ['5, // was 4', 'no comments'],
      ['\u00a05,', 'special space'],
      ['[1,],', 'Remove the comma'],
    ]) {
      const file = `\r\n{\r\n  "overcurrent1": {\r\n    "pickup": ${value}\r\n    "delay": 1\r\n  }\r\n}`;
      await refused(file, new RegExp(`at line 4, near "pickup"\\. .*${cause}`));
    }
  });

  it('finds a flaw in just the texts that the parser refuses', () => {
    const pieces = fc.constantFrom(...'{}[]:, \n"\\-.0', '"a":', '"b"', '1', 'true', '1e3', '\t');
    const damaged = fc.tuple(
      fc.json({ maxDepth: 2 }),
      fc.nat(30),
      fc.nat(2),
      fc.array(pieces, { maxLength: 2 }),
    );
    const property = fc.property(damaged, ([json, at, cut, added]) => {
      const text = json.slice(0, at) + added.join('') + json.slice(at + cut);
      const flaw = findFlaw(text);
      if (!flaw) JSON.parse(text);
      else if (!flaw.advice['en-US'].includes('twice')) assert.throws(() => JSON.parse(text));
    });
    fc.assert(property, { seed: 14, numRuns: 3000 });
  });

  it('says what is wrong with a file', async () => {
    const dos = Buffer.from('{\n"names.station":"\x8F\x91 \x91\xA5\xA2\xA5\xE0"}', 'latin1');
    await refused(dos, /at line 2. Save the file as UTF-8/);
    await refused(WINDOWS_1251.toString(), /Windows-1251.*Read the file as a Buffer/);
    await refused(Buffer.from('\uFEFF{}', 'utf16le').toString(), /Read the file as a Buffer/);
    await refused('{\n"ratios": {\n"ct": 1,}}', /not valid JSON at line 3/);
    for (const payload of [undefined, null, 5, '', '[]', [], new Date(), new Map()])
      await refused(payload, /payload/);
  });

  it('refuses a backup of another model or format', async () => {
    await refused(await new Bench('rs83c').read(), /backup of the model "rs83c"/);
    await refused({ backup: { format: 2, model: 'rs80' } }, /format 2/);
  });

  it('refuses more than 1 MB or 16 levels before it asks the device', async () => {
    const nested = (levels) => (levels === 0 ? 1 : { a: nested(levels - 1) });
    const loop = {};
    loop.ratios = loop;
    const bench = new Bench('rs80');
    const wide = Object.fromEntries(Array.from({ length: 150_000 }, (_, index) => [`key${index}`, 1]));
    for (const payload of [
      `{}${' '.repeat(2 ** 20)}`,
      Buffer.alloc(2 ** 20 + 1),
      { 'names.station': 'x'.repeat(2 ** 20) },
      wide,
    ]) {
      await assert.rejects(bench.write(payload), { code: 'BAD_INPUT', message: /1 MB/ });
    }
    for (const payload of [nested(17), loop, `${'['.repeat(100_000)}${']'.repeat(100_000)}`]) {
      await assert.rejects(bench.write(payload), { code: 'BAD_INPUT', message: /16 levels/ });
    }
    await assert.rejects(bench.write(nested(16)), { message: /is no setting/ });
    assert.deepEqual(bench.rig.requests, []);
  });

  it('refuses 1 MB of brackets that never close', async () => {
    await refused('['.repeat(2 ** 20), /16 levels/);
    await refused('{"a":'.repeat(200_000), /16 levels/);
  });

  it('takes __proto__ and its kin for unknown paths', async () => {
    await refused(
      '{"__proto__": {"polluted": 1}, "ratios": {"constructor": {}}, "toString": 1}',
      /"__proto__.polluted" is no setting.*"ratios.constructor".*"toString"/,
    );
    assert.equal({}.polluted, undefined);
  });

  it('gives changes or BAD_INPUT for any value at any path', async () => {
    const bench = new Bench('rs80');
    const path = fc.constantFrom(
      'ratios',
      'ratios.ct',
      'names.feeder',
      'leds.vd1.signals',
      'loadJournal.start',
      'autoreclose.shots',
      'backup',
      'backup.model',
    );
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withNullPrototype: true,
      withTypedArray: true,
      withSparseArray: true,
      withMap: true,
    });
    const check = (key, value) =>
      bench.write({ [key]: value }, { dryRun: true }).then(
        ({ changes }) => Array.isArray(changes),
        ({ code }) => code === 'BAD_INPUT',
      );
    await fc.assert(fc.asyncProperty(path, anything, check), { seed: 4, numRuns: 400 });
  });
});
