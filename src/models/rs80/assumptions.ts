import {
  journalFormat,
  recognition,
  valuesOf,
  type Assumption,
  type Assumptions,
} from '../../device/assumption';
import { roundTo } from '../../support/format';
import { label } from '../../support/label';
import { LINE_FREQUENCY, PHASE_KEYS } from '../../waveform/channels';
import * as nameplate from '../rs-family/nameplate';
import { faultMeaning } from './fault-codes';
import { i0Divisor, i0Step, RATIO, ratios } from './scaling';
import { STAGE_LABELS, type Stage } from './stages';
import { state } from './state';

const LATCHES = (Object.keys(STAGE_LABELS) as Stage[]).map((stage) => state.unacknowledged[stage]);
const RECORDING = label(
  'an oscillogram of at most 3 s, with current in it',
  'осциллограмма не длиннее 3 с, на которой есть ток',
);
/** Seconds by which two accounts of one moment may differ. */
const SAME_MOMENT = 0.02;

const scales: Assumption = {
  id: 'rs80.scales',
  claim: label(
    'The 3I0 divisor is 100 or 1000, and the ratios are 1 to 4000.',
    'Делитель 3I0 равен 100 или 1000, коэффициенты трансформации лежат в пределах от 1 до 4000.',
  ),
  judge({ image }) {
    const values = Object.values(ratios).flatMap((ratio) => ratio.decode(image) ?? []);
    if (values.length < 3 || i0Divisor.decode(image) === null) return undefined;
    const holds =
      i0Step.decode(image) !== null && values.every((one) => one >= RATIO.min && one <= RATIO.max);
    return { holds, seen: valuesOf({ ...ratios, divisor: i0Divisor }, image) };
  },
};

const noFault: Assumption = {
  id: 'rs80.noFault',
  claim: label(
    'Fault code 0 means that no fault awaits acknowledgement.',
    'Код аварии 0 означает, что несквитированных аварий нет.',
  ),
  needs: label('a trip that is not acknowledged yet', 'несквитированное срабатывание'),
  judge({ image }) {
    if (!LATCHES.some((latch) => latch.decode(image))) return undefined;
    const { code } = state.lastFault;
    return { holds: code.decode(image) !== 0, seen: valuesOf({ 'lastFault.code': code }, image) };
  },
};

const counters: Assumption = {
  id: 'records.counters',
  claim: label(
    'The fault counter counts every record, from 0 to 99 and round again.',
    'Счётчик аварий считает каждую запись, от 0 до 99 по кругу.',
  ),
  needs: label(
    'a journal with a reclosure in it, which is not full and was never cleared',
    'журнал с записью об АПВ, который не заполнен и не очищался',
  ),
  judge({ image, journals: { faults = [] } }) {
    const counter = state.counters.faults.decode(image) ?? 0;
    const seen = `001C = ${counter}, n = ${faults.length}`;
    const trips = faults.filter(({ code }) => faultMeaning(Number(code)).isTrip).length;
    if (counter > 99) return { holds: false, seen };
    if (trips === 0 || trips === faults.length || faults.length > 99) return undefined;
    return counter === faults.length || counter === trips ? { holds: counter !== trips, seen } : undefined;
  },
};

const lastCode: Assumption = {
  id: 'records.lastCode',
  claim: label(
    'Register 0018 holds the code of the newest fault record, reclosures included.',
    'Регистр 0018 содержит код последней записи журнала аварий, включая записи об АПВ.',
  ),
  needs: label('a reclosure that is not acknowledged yet', 'несквитированное АПВ'),
  judge({ image, journals }) {
    const [code, newest] = [state.lastFault.code.decode(image), journals.faults?.at(-1)];
    if (!code || !newest || !/reclose/i.test(String(newest.type))) return undefined;
    return { holds: code === newest.code, seen: `0018 = ${code}, code = ${Number(newest.code)}` };
  },
};

const sampleNumbers: Assumption = {
  id: 'records.sampleNumbers',
  claim: label(
    'Samples count from 0 or from 1, and all that the header promises can be read.',
    'Отсчёты нумеруются с 0 или с 1, и читаются все, что указаны в заголовке.',
  ),
  needs: RECORDING,
  judge({ recording, failures }) {
    const failure = failures.oscillograms ?? failures.recording;
    if (failure) return { holds: false, seen: failure.code };
    return recording && { holds: true, seen: `n = ${recording.header.sampleCount}` };
  },
};

/** In counts: a current that stands clear of noise, and a step between samples that no current makes. */
const [CLEAR, TORN] = [20, 30_000];

const samples: Assumption = {
  id: 'records.samples',
  claim: label(
    'Samples are two’s complement, and the line frequency is 50 Hz.',
    'Отсчёты записаны в дополнительном коде, частота сети 50 Гц.',
  ),
  needs: RECORDING,
  judge({ recording }) {
    const counts = PHASE_KEYS.flatMap((key) => [...(recording?.analog[key].counts ?? [])]);
    if (!recording || !counts.some((count) => Math.abs(count) > CLEAR)) return undefined;
    const step = counts.reduce(
      (most, count, at) => Math.max(most, Math.abs(count - (counts[at - 1] ?? count))),
      0,
    );
    const likeness = (hertz: number): number => {
      const period = recording.header.sampleRate / hertz;
      return counts.reduce((sum, count, at) => sum + count * (counts[at + period] ?? 0), 0);
    };
    const hertz = likeness(LINE_FREQUENCY) > likeness(60) ? LINE_FREQUENCY : 60;
    const holds = step < TORN && counts.some((count) => count < 0) && hertz === LINE_FREQUENCY;
    return { holds, seen: `f ≈ ${hertz}, max Δ = ${step}` };
  },
};

const triggerTime: Assumption = {
  id: 'records.triggerTime',
  claim: label(
    'A recording’s time is its trigger’s, and it starts “time before the fault” earlier.',
    'Время осциллограммы — это время пуска, а запись начинается раньше на время доаварийного режима.',
  ),
  needs: label(
    'an oscillogram that a trip started, and its fault record',
    'осциллограмма с пуском от работы защиты и запись об этой аварии',
  ),
  judge({ recording, journals: { faults = [] } }) {
    if (!recording) return undefined;
    const { source, preTrigger, sampleRate, time } = recording.header;
    const rise = recording.digital.find(({ point }) => point === source)?.states.indexOf(1) ?? -1;
    const lag = faults
      .filter(({ type }) => source === `trip.${String(type)}`)
      .map((record) => (Date.parse(record.time ?? '') - Date.parse(time ?? '')) / 1000)
      .sort((one, other) => Math.abs(one) - Math.abs(other))
      .find((seconds) => Math.abs(seconds) <= preTrigger + SAME_MOMENT);
    if (rise < 0 || lag === undefined) return undefined;
    const at = roundTo(rise / sampleRate, 3);
    const holds = Math.abs(at - preTrigger) <= SAME_MOMENT && Math.abs(lag) <= SAME_MOMENT;
    return { holds, seen: `preTrigger = ${preTrigger}, ${source} = ${at}, Δt = ${lag}` };
  },
};

export const assumptions: Assumptions = {
  list: [
    recognition('rs80.name', label('Its name begins with PC80.', 'Имя устройства начинается с PC80.'), {
      name: nameplate.name,
    }),
    scales,
    noFault,
    journalFormat(
      'records.faultLength',
      label(
        'Fault records are 41 and 13 bytes long, or 40 and 12.',
        'Записи об авариях имеют длину 41 и 13 байт или 40 и 12.',
      ),
      ['faults'],
    ),
    counters,
    lastCode,
    sampleNumbers,
    samples,
    triggerTime,
  ],
};
