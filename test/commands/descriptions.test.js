const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { describeSettings, MODEL_IDS } = require('#src/index');
const { catalogOf, dependsOn } = require('#src/commands/settings/catalog');
const { MODELS } = require('#src/index');
const { BYTE_ORDERS } = require('#src/registers/byte-order');
const { maskOf } = require('#src/registers/place');
const { limitsOf, validate } = require('#src/registers/validate');
const { REFERENCE_FILE, settingsReference } = require('../../dist/tools/docs/settings-reference');
const { Rig } = require('../support/rig');

/** Every value that a setting takes; for text, times and floats, some. */
function* valuesOf({ shape }, image) {
  if (shape.kind === 'flag') yield* [true, false];
  if (shape.kind === 'choice') yield* shape.choices;
  if (shape.kind === 'names') yield* Object.keys(shape.bitNumbers).map((name) => [name]);
  if (shape.kind === 'time') yield* ['2000-01-01T00:00:00.000+02:00', '2028-02-29T23:59:59.000+02:00'];
  if (shape.kind === 'text')
    yield shape.format?.allowed['en-US'].includes('IPv4') ? '010.002.003.255' : 'Щ'.repeat(shape.maxLength);
  if (shape.kind !== 'number') return;
  const { min, max, step } = limitsOf(shape, image);
  if (step === undefined) yield* [0, 0.1, -812.6, 123456.7, 1e-20];
  else
    for (let count = 0; count <= Math.round((max - min) / step); count++)
      yield Math.round((min + count * step) * 1e4) / 1e4 + 0;
}

for (const id of MODEL_IDS) {
  describe(`the description of the settings of a ${id}`, () => {
    const model = MODELS[id];
    const { leaves } = catalogOf(model);
    const simulated = () => new Rig().simulator.add(id, 1).image;

    it('has no two fields that overlap, and none on an action or a password', () => {
      const taken = new Map();
      const guards = model.commands.guards.filter(({ kind }) => kind !== 'link');
      const slots = [
        ...guards.map((guard) => [guard.kind, { ...guard, shift: 0, width: 16 }]),
        ...leaves.flatMap(({ path, field }) => field.slots.map((slot) => [path, slot])),
      ];
      for (const [path, slot] of slots) {
        assert.equal(slot.space, 'holding', path);
        for (let address = slot.address; address < slot.address + slot.count; address++) {
          assert.equal((taken.get(address) ?? 0) & maskOf(slot), 0, `${path} at ${address}`);
          taken.set(address, (taken.get(address) ?? 0) | maskOf(slot));
        }
      }
    });

    it('gives every number a range, and none by default the whole of its register', () => {
      const image = simulated();
      for (const { path, field } of leaves.filter((leaf) => leaf.field.shape.kind === 'number')) {
        const { min, max, step } = limitsOf(field.shape, image);
        assert.ok(Number.isFinite(min) && Number.isFinite(max) && min < max, path);
        assert.notEqual(Math.round(max / step), 0xffff, path);
      }
    });

    it('decodes every step of every setting as it was encoded', function () {
      this.timeout(120_000);
      const seen = new Set();
      const pristine = simulated();
      for (const [index, { path, field }] of leaves.entries()) {
        const image = pristine.copy();
        image.byteOrders = [BYTE_ORDERS[index % 4]];
        // Like numbers of other channels get their ends only.
        const kind =
          field.shape.kind === 'number' &&
          JSON.stringify([limitsOf(field.shape, image), field.slots[0].count]);
        const { min, max, step } = kind ? limitsOf(field.shape, image) : {};
        const values = seen.has(kind) && step ? [min, max] : valuesOf(field, image);
        if (kind) seen.add(kind);
        for (const value of values) {
          if (path.endsWith('specialFunction'))
            field.uses[0].encode(value === 'difference' ? 'TC-K' : '4-20mA', image);
          const checked = validate(field.shape, value, image).value;
          field.encode(checked, image);
          if (checked === value && field.decode(image) === value) continue;
          assert.deepEqual([checked, field.decode(image)], [value, value], path);
        }
      }
    });

    it('lists each scale before what it scales', () => {
      leaves.forEach(({ path, field }, index) => {
        const isEarly =
          field.uses.length > 0 && leaves.slice(index).some((later) => dependsOn(field, later.field));
        assert.equal(isEarly, false, path);
      });
    });

    it('has a term for every key', () => {
      for (const key of leaves.flatMap(({ keys }) => keys)) {
        assert.ok(model.settings.terms[key] ?? model.settings.terms[key.replace(/\d+$/, '')], key);
      }
    });

    it('is met by the simulator’s own settings', () => {
      const image = simulated();
      for (const { path, field } of leaves) {
        assert.deepEqual(
          validate(field.shape, field.decode(image), image),
          { value: field.decode(image) },
          path,
        );
        assert.notEqual(field.rule?.holds(image), false, path);
      }
    });
  });
}

describe('the settings for people', () => {
  it('have labels and units', () => {
    const wanted = ['overcurrent1', 'overcurrent1.pickup', 'leds.vd7'];
    assert.deepEqual(
      describeSettings(MODELS.rs80, 'ru').filter(({ path }) => wanted.includes(path)),
      [
        { path: 'overcurrent1', label: 'МТЗ1' },
        { path: 'overcurrent1.pickup', label: 'I сраб.', unit: 'A' },
        { path: 'leds.vd7', label: 'VD7' },
      ],
    );
  });

  it('have a reference that is not stale', () => {
    assert.ok(readFileSync(REFERENCE_FILE, 'utf8') === settingsReference(), 'Run "npm run docs".');
  });
});
