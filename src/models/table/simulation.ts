import { pointsOf } from '../../polling/points';
import type { Field, NumberShape } from '../../registers/field';
import { limitsOf } from '../../registers/validate';
import { drift } from '../../simulator/drift';
import { PlainSimulation } from '../../simulator/plain-simulation';
import type { SimulationContext } from '../../simulator/simulated-device';

/** What a meter on a low-voltage feeder shows, by unit. */
const USUAL: readonly (readonly [unit: RegExp, mean: number, swing: number])[] = [
  [/^[VВ]$/, 230, 2],
  [/^(kV|кВ)$/, 10.4, 0.1],
  [/^[AА]$/, 42, 5],
  [/^(Hz|Гц)$/, 50, 0.03],
  [/^(W|Вт|VA|ВА|var|вар)$/i, 9600, 900],
  [/^(kW|кВт|kVA|кВА|kvar|квар)$/i, 28, 3],
  [/^°[CС]$/, 24, 1],
];

/** What its counter of energy gains in an hour, by unit. */
const HOURLY: readonly (readonly [unit: RegExp, gain: number])[] = [
  [/^(W|Вт)\W?[hч]$/, 28_000],
  [/^(kW|кВт)\W?[hч]$/, 28],
];

/** Measurements in the usual units move about a likely value, and energy is counted. All else holds what is set or written. */
export class SimulatedTable extends PlainSimulation {
  readonly #measurements: { field: Field<number>; at: (now: number, index: number) => number }[];

  constructor(context: SimulationContext) {
    super(context);
    const fields = pointsOf(this.model).map(({ field }) => field);
    const start = this.now;
    const users = new Map<string, number>();
    const placesOf = (field: Field): string[] =>
      field.slots.flatMap(({ space, address, count }) =>
        Array.from({ length: count }, (_, index) => `${space} ${address + index}`),
      );
    for (const place of fields.flatMap(placesOf)) users.set(place, (users.get(place) ?? 0) + 1);
    this.#measurements = pointsOf(this.model).flatMap(({ keys: [, name = ''], field }) => {
      const { shape, point } = field;
      if (shape.kind !== 'number' || point.role !== 'analog') return [];
      const [, mean = 0, swing = 0] = USUAL.find(([unit]) => unit.test(shape.unit ?? '')) ?? [];
      const { min = 0, max = 0 } = limitsOf(shape, this.image) ?? {};
      const isOwn = placesOf(field).every((place) => users.get(place) === 1);
      const fits = mean > 0 && mean - swing >= min && mean + swing <= max;
      const isSetting = Object.hasOwn(this.model.settings.fields, name);
      const [, gain = 0] = HOURLY.find(([unit]) => unit.test(shape.unit ?? '')) ?? [];
      const at = (now: number, index: number): number =>
        gain > 0
          ? (Math.floor(((now - start) / 3600) * gain) / 1000) % max
          : Number(drift(now, mean, swing, index).toPrecision(4));
      return isOwn && (fits || (gain > 0 && min <= 0 && max > 0)) && !isSetting
        ? [{ field: field as Field<number>, at }]
        : [];
    });
  }

  protected override move(now: number): void {
    this.#measurements.forEach(({ field, at }, index) => {
      // A user may have set its exponent to anything.
      const limits = limitsOf(field.shape as NumberShape, this.image);
      if (limits) this.drive(field, Math.max(limits.min, Math.min(at(now, index), limits.max)));
    });
  }
}
