// What the sidebar reads from a deployed device when a user asks for it.
import { Device } from '../../src/device/device';
import type { Row } from '../../src/device/journal';
import { modelFor } from '../../src/device/known-models';
import { MODEL_IDS } from '../../src/index';
import type { Progress } from '../../src/records/download';
import { headingsOf, readJournal, rowInWords, rowOf } from '../../src/records/journal';
import { downloadById, listOscillograms, type ListedOscillogram } from '../../src/records/oscillograms';
import { SubstationError } from '../../src/support/errors';
import { label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { mapValues } from '../../src/support/tree';
import { fileNameOf } from '../../src/waveform/archive';
import type { Side } from '../../src/waveform/channels';
import { toComtrade } from '../../src/waveform/comtrade';
import { scalerOf, type AnalogTrace, type Recording } from '../../src/waveform/recording';
import { usingDevice, whileHeld } from './bus-use';
import { findUnit } from './overview';
import type { Call } from './route';
import type { JournalView, OscillogramView, SignalView, TraceView } from './views';

/** With `inWords`, for people. Without it, the rows are as programs get them. */
export function journalOf(call: Call): Promise<Row[] | JournalView> {
  const { language } = call;
  const input = Properties.ofArguments(call.input);
  const isForPeople = input.boolean('inWords', false);
  const name = input.choice(
    'journal',
    Object.keys(modelFor(input.choice('model', MODEL_IDS)).journals ?? {}),
  );
  return reading(call, async (device) => {
    const records = await readJournal(device, name, { signal: device.closed, language });
    if (!isForPeople) return records.map((record) => rowOf(device.model, name, record));
    return {
      headings: headingsOf(device.model, name, language),
      rows: records.map((record) => rowInWords(device.model, name, record, language)),
    };
  });
}

export function oscillogramsOf(call: Call): Promise<ListedOscillogram[]> {
  return reading(call, (device) =>
    listOscillograms(device, { signal: device.closed, language: call.language }),
  );
}

/** Finds the recording by its id, because a new recording shifts the slots. */
export function oscillogramOf(call: Call<Progress>): Promise<OscillogramView> {
  const id = Properties.ofArguments(call.input).text(
    'id',
    label('the id of a listed oscillogram', 'id осциллограммы из списка'),
  );
  return reading(call, async (device) => {
    const options = { signal: device.closed, language: call.language, onProgress: call.progress };
    const recording = await downloadById(device, id, options);
    if (recording) return oscillogramView(recording, call.language);
    const brief = label('the list is out of date', 'список устарел');
    throw new SubstationError(
      'BAD_REPLY',
      label(
        'The relay has made a new recording since the list was read. Read the list again.',
        'С тех пор реле сделало новую запись. Прочитайте список заново.',
      ),
      { brief },
    );
  });
}

/** Works on a device object of its own, so that cancelling ends none of the node's requests. */
export function reading<T>({ input, signal }: Call, work: (device: Device) => Promise<T>): Promise<T> {
  const { device: deployed, stopped } = findUnit(input);
  const { bus, model, config, byteOrders } = deployed;
  const byteOrder = byteOrders.length === 1 ? byteOrders[0] : 'auto';
  return whileHeld({ bus, stopped }, signal, (ended) =>
    usingDevice(new Device(bus, model, { ...config, byteOrder }), ended, work),
  );
}

/** Includes primary and secondary values and the files, because a second download could take minutes. */
async function oscillogramView(recording: Recording, language: Language): Promise<OscillogramView> {
  const { header, site, analog, digital } = recording;
  const primary = await toComtrade(recording, { values: 'primary' });
  const secondary = await toComtrade(recording, { values: 'secondary' });
  return {
    ...header,
    ...site,
    analog: {
      primary: mapValues(analog, (trace) => traceView(trace, 'primary')),
      secondary: mapValues(analog, (trace) => traceView(trace, 'secondary')),
    },
    digital: digital.map(({ point, label, states }) => ({
      point,
      label: label[language],
      spans: spansOf(states),
    })),
    comtrade: {
      name: fileNameOf(recording),
      cfg: { primary: primary.cfg.toString(), secondary: secondary.cfg.toString() },
      dat: primary.dat.toString(),
    },
  };
}

function traceView(trace: AnalogTrace, side: Side): TraceView | null {
  const scale = scalerOf(trace, side);
  return scale && { samples: Array.from(trace.counts, scale), resolution: scale(1) };
}

function spansOf(states: Uint8Array): SignalView['spans'] {
  const spans: SignalView['spans'] = [];
  for (let from = states.indexOf(1); from >= 0;) {
    const end = states.indexOf(0, from);
    spans.push([from, end < 0 ? states.length : end]);
    from = end < 0 ? end : states.indexOf(1, end);
  }
  return spans;
}
