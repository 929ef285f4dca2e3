import {
  failureIn,
  journalFormat,
  recognition,
  type Assumption,
  type Assumptions,
} from '../../device/assumption';
import { roundTo } from '../../support/format';
import { en, label } from '../../support/label';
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
const RECORDING_STEPS = ['oscillograms', 'recording'];
/** Seconds by which two accounts of one moment may differ. */
const SAME_MOMENT = 0.02;

const scales: Assumption = {
  id: 'rs80.scales',
  title: label('Scales and ratios', 'Масштабы и коэффициенты'),
  steps: ['state'],
  claim: label(
    'The 3I0 divisor is 100 or 1000, and the ratios are 1 to 4000.',
    'Делитель 3I0 равен 100 или 1000, коэффициенты трансформации лежат в пределах от 1 до 4000.',
  ),
  judge({ image }) {
    const values = Object.values(ratios).flatMap((ratio) => ratio.decode(image) ?? []);
    const divisor = i0Divisor.decode(image);
    if (values.length < 3 || divisor === null) return undefined;
    const holds =
      i0Step.decode(image) !== null && values.every((one) => one >= RATIO.min && one <= RATIO.max);
    const [ct, ct0, vt0] = values;
    const seen = en`The divisor is ${divisor}. The ratios are ${ct} for the phases, ${ct0} for 3I0 and ${vt0} for 3U0.`
      .ru`Делитель равен ${divisor}. Коэффициенты: ${ct} для фаз, ${ct0} для 3I0 и ${vt0} для 3U0.`;
    return { holds, seen };
  },
};

const noFault: Assumption = {
  id: 'rs80.noFault',
  title: label('Fault code 0', 'Код аварии 0'),
  steps: ['state'],
  claim: label(
    'Fault code 0 means that no fault awaits acknowledgement.',
    'Код аварии 0 означает, что несквитированных аварий нет.',
  ),
  needs: label('a trip that is not acknowledged yet', 'несквитированное срабатывание'),
  judge({ image }) {
    if (!LATCHES.some((latch) => latch.decode(image))) return undefined;
    const code = state.lastFault.code.decode(image);
    if (code === null) return undefined;
    const seen = en`A trip awaits acknowledgement, and the code is ${code}.`
      .ru`Есть несквитированное срабатывание, код аварии равен ${code}.`;
    return { holds: code !== 0, seen };
  },
};

const counters: Assumption = {
  id: 'records.counters',
  title: label('The fault counter', 'Счётчик аварий'),
  steps: ['state', 'faults'],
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
    const seen = en`The counter shows ${counter}. Records in the journal: ${faults.length}.`
      .ru`Счётчик показывает ${counter}. Записей в журнале: ${faults.length}.`;
    const trips = faults.filter(({ code }) => faultMeaning(Number(code)).isTrip).length;
    if (counter > 99) return { holds: false, seen };
    if (trips === 0 || trips === faults.length || faults.length > 99) return undefined;
    return counter === faults.length || counter === trips ? { holds: counter !== trips, seen } : undefined;
  },
};

const lastCode: Assumption = {
  id: 'records.lastCode',
  title: label('The last fault’s code', 'Код последней аварии'),
  steps: ['state', 'faults'],
  claim: label(
    'Register 0018 holds the code of the newest fault record, reclosures included.',
    'Регистр 0018 содержит код последней записи журнала аварий, включая записи об АПВ.',
  ),
  needs: label('a reclosure that is not acknowledged yet', 'несквитированное АПВ'),
  judge({ image, journals }) {
    const [code, newest] = [state.lastFault.code.decode(image), journals.faults?.at(-1)];
    if (!code || !newest || !/reclose/i.test(String(newest.type))) return undefined;
    const recorded = Number(newest.code);
    const seen = en`The register holds ${code}, and the newest record has the code ${recorded}.`
      .ru`В регистре код ${code}, у последней записи — код ${recorded}.`;
    return { holds: code === recorded, seen };
  },
};

const sampleNumbers: Assumption = {
  id: 'records.sampleNumbers',
  title: label('Numbering of samples', 'Нумерация отсчётов'),
  steps: RECORDING_STEPS,
  claim: label(
    'Samples count from 0 or from 1, and all that the header promises can be read.',
    'Отсчёты нумеруются с 0 или с 1, и читаются все, что указаны в заголовке.',
  ),
  needs: RECORDING,
  judge(evidence) {
    const count = evidence.recording?.header.sampleCount;
    if (count === undefined) return failureIn(evidence, RECORDING_STEPS);
    return { holds: true, seen: en`All samples were read: ${count}.`.ru`Прочитаны все отсчёты: ${count}.` };
  },
};

/** In counts: a current that stands clear of noise, and a step between samples that no current makes. */
const [CLEAR, TORN] = [20, 30_000];

const samples: Assumption = {
  id: 'records.samples',
  title: label('Samples and frequency', 'Отсчёты и частота'),
  steps: RECORDING_STEPS,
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
    const isSigned = step < TORN && counts.some((count) => count < 0);
    const shape = isSigned
      ? label('Its negative half-waves are whole.', 'Отрицательные полуволны не искажены.')
      : label(
          'Its negative half-waves are torn or missing.',
          'Отрицательные полуволны искажены или отсутствуют.',
        );
    const seen = en`The current is of about ${hertz} Hz. ${shape}`
      .ru`Частота тока около ${hertz} Гц. ${shape}`;
    return { holds: isSigned && hertz === LINE_FREQUENCY, seen };
  },
};

const triggerTime: Assumption = {
  id: 'records.triggerTime',
  title: label('A recording’s time', 'Время осциллограммы'),
  steps: [...RECORDING_STEPS, 'faults'],
  claim: label(
    'A recording’s time is its trigger’s, and it starts “time before the fault” earlier.',
    'Время осциллограммы — это начало отсчёта времени (t = 0), а запись начинается раньше на время доаварийного режима.',
  ),
  needs: label(
    'an oscillogram that a trip started, and its fault record',
    'осциллограмма, записанная по срабатыванию защиты, и запись об этой аварии',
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
    const [signal, record] = [at - preTrigger, lag].map((seconds) => Math.round(1000 * seconds));
    const seen = en`The trip signal comes on at t = ${signal} ms, and the fault record is dated t = ${record} ms.`
      .ru`Сигнал срабатывания появляется при t = ${signal} мс, время записи об аварии — t = ${record} мс.`;
    return { holds, seen };
  },
};

export const assumptions: Assumptions = {
  list: [
    recognition(
      'rs80.name',
      label('Its name begins with PC80.', 'Имя устройства начинается с PC80.'),
      nameplate.name,
    ),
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
