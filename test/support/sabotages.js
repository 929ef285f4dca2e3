const assert = require('node:assert/strict');
const library = require('#src/index');
const { Line } = require('#src/bus/line');
const { OwedReplies } = require('#src/bus/owed-replies');
const { RepeatGuard } = require('#src/bus/repeat-guard');
const { UnitHealth } = require('#src/bus/unit-health');
const { sleep } = require('#src/support/clock');
const { Notifier } = require('#src/support/notifier');
const { CHECKS } = require('./chaos-checks');
const { FLOORS } = require('./chaos-floors');
const { ChaoticSite } = require('./chaotic-site');

const { AlarmManager, Bus, Commander, JournalFollower, OscillogramFollower, Poller, SubstationError } =
  library;

const SHORT = { transport: 'rtu-tcp', seed: 1, requests: 1500 };
const REPEATING = { transport: 'rtu-tcp', seed: 3, requests: 4000, gateway: ['repeats'] };
/** For the floors, and for what seldom does harm. Only the soak run has time for these. */
const LONG = { transport: 'tcp', seed: 2, requests: 20_000, isLong: true };
const WITH_ROOM = { transport: 'rtu-tcp', seed: 1, requests: 10_000, hasRoom: true, isLong: true };
const LONG_REPEATING = { ...REPEATING, requests: 40_000, isLong: true };

/**
 * Returns a function that replaces a method or a getter, and gives the function that puts it back.
 * @param replacement gets the original, bound to the instance, and the arguments
 */
const patch =
  ({ name: className, prototype }, name, replacement) =>
  () => {
    let owner = prototype;
    while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
    if (!owner) throw new Error(`${className} has no ${name}.`);
    const original = Object.getOwnPropertyDescriptor(owner, name);
    const kind = original.get ? 'get' : 'value';
    function patched(...args) {
      return replacement.call(this, original[kind].bind(this), ...args);
    }
    Object.defineProperty(owner, name, { ...original, [kind]: patched });
    return () => Object.defineProperty(owner, name, original);
  };

/** A test that holds at every nth call. */
function every(period) {
  let calls = 0;
  return () => ++calls % period === 0;
}

const both = (first, second) => (value) => first(value) && second(value);

/** Changes what comes of the requests that pass the test. */
const onSend = (test, change) =>
  patch(Bus, 'send', function (send, unit, request, options) {
    const asUsual = () => send(unit, request, options);
    return test({ unit, ...request, ...options }) ? change(asUsual, this.clock, request) : asUsual();
  });
const delayed = (milliseconds) => (send, clock) =>
  sleep(clock, milliseconds, new AbortController().signal).then(send);
const isWrite = (request) => request.isWrite;

/** Sends the list that `change` gives in place of each event or notice that passes the test. */
const onNotify = (test, change) =>
  patch(Notifier, 'notify', (notify, value) =>
    (value && test(value) ? change(value) : [value]).forEach(notify),
  );
const isPulse = ({ point }) => point?.startsWith('pulses.');
const isFault = ({ point }) => point === 'fault';

/** Delivers the list that `change` gives in place of each record or oscillogram. */
const onDelivery = (Follower, change) =>
  patch(Follower, 'deliverDue', function (deliverDue, check) {
    return deliverDue({
      ...check,
      deliver: (item) => change(item, this).forEach((one) => check.deliver(one)),
    });
  });
const onRecord = (type, change) =>
  onDelivery(JournalFollower, (record) => (record.type === type ? change(record) : [record]));
const dropping = (test, instead) => (item, follower) => {
  if (!test(item)) return [item];
  instead?.(item, follower);
  return [];
};
const gapOf = (id) => ({ type: 'gap', reason: 'overwritten', id });
const givingUpOscillograms = (test) =>
  onDelivery(
    OscillogramFollower,
    dropping(test, ({ header }, { notices }) => notices.notify(gapOf(header.id))),
  );

const noDoubleReplies = patch(UnitHealth, 'answeredTwice', () => undefined);

/** By the name of a check or floor: ways to break the product that it must catch, each with its run and patches. */
const BY_CHECK = {
  'takes no reply for that of another request': {
    'no probe follows a timeout': [REPEATING, patch(OwedReplies, 'couldConfuse', () => false)],
    'repeats are never detected': [REPEATING, noDoubleReplies, patch(Line, 'hasRepeatedLately', () => false)],
    'repeats are not counted, and a second reply to the same read is never doubted': [
      LONG_REPEATING,
      noDoubleReplies,
      patch(RepeatGuard, 'judge', function (judge, read, ...rest) {
        const isSameRead = this.lastRead?.pdu.equals(read.pdu);
        this.lastRead = read;
        const listening = judge(read, ...rest);
        return isSameRead ? 0 : listening;
      }),
    ],
  },

  'reports no wrong value as good': {
    'the meter’s last byte is wrong': [
      SHORT,
      onSend(
        ({ unit }) => unit === 6,
        (send) => send().then((pdu) => Buffer.of(...pdu.subarray(0, -1), 1)),
      ),
    ],
    'an error has no code': [SHORT, patch(Poller, 'read', () => Promise.reject(new Error('Failed.')))],
  },

  'ends every input': {
    'a read never ends': [SHORT, patch(Poller, 'read', () => new Promise(() => undefined))],
  },

  'sends no control twice or late, and tells truly what became of each': {
    'a write is sent twice': [SHORT, onSend(isWrite, (send) => send().then(send))],
    'a write is sent after 2.5 s': [
      SHORT,
      patch(Commander, 'control', function (control, payload) {
        return delayed(2500)(() => control(payload), this.device.bus.clock);
      }),
    ],
    'a write is confirmed, and not sent': [SHORT, onSend(isWrite, async (_send, _clock, { pdu }) => pdu)],
  },

  'loses and doubles no pulse': {
    'a pulse is lost': [SHORT, onNotify(isPulse, () => [])],
    'a pulse is doubled': [SHORT, onNotify(isPulse, (event) => [event, event])],
  },

  'delivers every fault record once and in order, also after the journals are full': {
    'every third record of a trip is lost': [
      SHORT,
      onDelivery(JournalFollower, dropping(both(({ type }) => type === 'overcurrent1', every(3)))),
    ],
    'a gap is announced where there is none': [
      SHORT,
      onDelivery(JournalFollower, (record, { notices }) => {
        notices.notify(gapOf(null));
        return [record];
      }),
    ],
  },

  'delivers every record of the event journal once and in order': {
    'a reset is doubled': [SHORT, onRecord('acknowledged', (record) => [record, record])],
    'a change of the wrong input is reported': [
      SHORT,
      onRecord('inputsChanged', (record) => [
        { ...record, changes: [{ ...record.changes[0], point: 'inputs.di3' }] },
      ]),
    ],
    'every third change of an input is lost': [SHORT, onRecord('inputsChanged', dropping(every(3)))],
  },

  'gives an event for each fault record, and the horn for each trip under a standing latch': {
    'a fault event is lost': [SHORT, onNotify(isFault, () => [])],
    'a fault event is doubled': [SHORT, onNotify(isFault, (event) => [event, event])],
    'a trip is only a warning': [SHORT, onNotify(isFault, (event) => [{ ...event, severity: 'warning' }])],
    'the horn stays silent': [
      SHORT,
      patch(AlarmManager, 'counts', (counts) => ({ ...counts(), horn: false })),
    ],
  },

  'delivers every oscillogram once, or announces a gap': {
    'an oscillogram is doubled': [SHORT, onDelivery(OscillogramFollower, (one) => [one, one])],
    'every second is lost without a gap': [SHORT, onDelivery(OscillogramFollower, dropping(every(2)))],
  },

  'meets every kind of fault many times': {
    'requests go to addresses where nobody answers': [
      LONG,
      patch(Bus, 'send', (send, unit, request, options) =>
        send(unit + 10, request, { ...options, isSurvey: true }),
      ),
    ],
  },

  'spends few requests on a good state': {
    'every third read of a poll is sent twice': [
      LONG,
      onSend(
        both(({ priority }) => priority === 'poll', every(3)),
        (send) => send().then(send),
      ),
    ],
  },

  'gives good states of every device': {
    'one device waits 200 ms for each request': [LONG, onSend(({ unit }) => unit === 6, delayed(200))],
  },

  'delivers most oscillograms': {
    'every fifth is given up, with a gap': [LONG, givingUpOscillograms(every(5))],
    'every tenth is given up on a line with room': [WITH_ROOM, givingUpOscillograms(every(10))],
  },

  'gets most controls accepted': {
    'every third control is refused': [
      LONG,
      onSend(both(isWrite, every(3)), () => Promise.reject(new SubstationError('BUSY', 'Refused.'))),
    ],
  },

  'ends some controls as OUTCOME_UNKNOWN': {
    'an unanswered write counts as confirmed': [
      LONG,
      onSend(isWrite, (send, _clock, { pdu }) =>
        send().catch((error) => (error.code === 'OUTCOME_UNKNOWN' ? pdu : Promise.reject(error))),
      ),
    ],
  },

  'sees most pulses within a second': {
    'the module waits 600 ms for each request': [LONG, onSend(({ unit }) => unit === 5, delayed(600))],
  },
};

const SABOTAGES = Object.entries(BY_CHECK).flatMap(([check, faults]) =>
  Object.entries(faults).map(([fault, [run, ...patches]]) => ({ check, fault, run, patches })),
);

async function runWith({ requests, isLong, ...line }, patches) {
  const restores = [];
  try {
    for (const apply of patches) restores.unshift(apply());
    return await new ChaoticSite(line).run(requests, isLong ? undefined : 10_000);
  } finally {
    for (const restore of restores) restore();
  }
}

const soundSites = new Map();

/** The check must pass on the sound product, and fail on the same run with the sabotage. */
async function assertCaught({ check, run, patches }) {
  const judge = CHECKS[check] ?? FLOORS[check];
  if (!soundSites.has(run)) soundSites.set(run, await runWith(run, []));
  judge(soundSites.get(run));
  const site = await runWith(run, patches);
  assert.throws(() => judge(site), assert.AssertionError, 'The check passed.');
}

module.exports = { assertCaught, SABOTAGES };
