// Imports nothing, because the editor runs it in the browser.

export interface Phasor {
  /** RMS. */
  magnitude: number;
  /** Degrees, from −180 to 180. */
  angle: number;
}

type Complex = readonly [real: number, imaginary: number];

const DEGREE = Math.PI / 180;
/** From one sample to the next. What decays faster is noise, not the offset of a fault current. */
const FASTEST_DECAY = 0.5;

export function rms(samples: ArrayLike<number>, from: number, length: number): number {
  let sum = 0;
  for (let index = from; index < from + length; index++) sum += (samples[index] ?? 0) ** 2;
  return Math.sqrt(sum / length);
}

/**
 * The fundamental of the one cycle that begins at `from`, free of harmonics and of a decaying DC offset.
 * Its angle is that of a cosine at sample 0, so a steady signal has the same phasor in every cycle.
 * @param samplesPerCycle an even number
 */
export function phasor(samples: ArrayLike<number>, from: number, samplesPerCycle: number): Phasor {
  const turn = (2 * Math.PI) / samplesPerCycle;
  let [real, imaginary, even, odd] = [0, 0, 0, 0];
  for (let index = 0; index < samplesPerCycle; index++) {
    const value = samples[from + index] ?? 0;
    real += value * Math.cos(turn * index);
    imaginary -= value * Math.sin(turn * index);
    if (index % 2 === 0) even += value;
    else odd += value;
  }
  // Whole cycles cancel in both sums, which leaves the offset; their ratio is its decay in one sample.
  const decay = even === 0 ? 1 : Math.min(1, Math.max(FASTEST_DECAY, odd / even));
  const [across, up] = [1 - decay * Math.cos(turn), decay * Math.sin(turn)];
  const leak = ((even + odd) * (1 - decay)) / (across ** 2 + up ** 2);
  const { magnitude, angle } = polar([real - leak * across, imaginary + leak * up]);
  return rotated({ magnitude: (magnitude * Math.SQRT2) / samplesPerCycle, angle }, (-turn * from) / DEGREE);
}

/** What one cycle holds beside its fundamental and a slowly changing offset, as a share of the fundamental. */
export function distortion(cycle: readonly number[]): number {
  const { length } = cycle;
  const { magnitude, angle } = phasor(cycle, 0, length);
  const rest = cycle.map(
    (value, at) => value - Math.SQRT2 * magnitude * Math.cos((2 * Math.PI * at) / length + angle * DEGREE),
  );
  const ramp = rest.map((_, at) => at - (length - 1) / 2);
  const meanOf = (term: (value: number, at: number) => number): number =>
    rest.reduce((sum, value, at) => sum + term(value, at), 0) / length;
  const trend = meanOf((value, at) => value * (ramp[at] ?? 0)) / rms(ramp, 0, length);
  return (
    Math.sqrt(Math.max(0, meanOf((value) => value ** 2) - meanOf((value) => value) ** 2 - trend ** 2)) /
    magnitude
  );
}

export function rotated({ magnitude, angle }: Phasor, degrees: number): Phasor {
  return polar(rectangular({ magnitude, angle: angle + degrees }));
}

/** Of phase A. */
export function symmetricalComponents(
  a: Phasor,
  b: Phasor,
  c: Phasor,
): Record<'positive' | 'negative' | 'zero', Phasor> {
  const mean = (degrees: number): Phasor => {
    const parts = [a, rotated(b, degrees), rotated(c, -degrees)].map(rectangular);
    return polar(parts.reduce(([x, y], [real, imaginary]) => [x + real / 3, y + imaginary / 3], [0, 0]));
  };
  return { positive: mean(120), negative: mean(-120), zero: mean(0) };
}

function polar([real, imaginary]: Complex): Phasor {
  const magnitude = Math.hypot(real, imaginary);
  return { magnitude, angle: magnitude === 0 ? 0 : Math.atan2(imaginary, real) / DEGREE };
}

function rectangular({ magnitude, angle }: Phasor): Complex {
  return [magnitude * Math.cos(angle * DEGREE), magnitude * Math.sin(angle * DEGREE)];
}
