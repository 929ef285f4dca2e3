const assert = require('node:assert/strict');
const { runInNewContext } = require('node:vm');
const { MODELS } = require('#src/index');
const { Flow } = require('../support/flow');

const BUS = { id: 'bus', type: 'substation-bus', transport: 'simulator', timeout: 5000 };
const device = (type, more) => ({
  id: type,
  type,
  bus: 'bus',
  interval: 0,
  control: 'direct',
  allowWrite: true,
  ...more,
});
const KL3 = { target: 'kl3', value: true };

const TRIALS = [
  { dryRun: true },
  { dryrun: 1 },
  { dry_run: 'yes' },
  { 'DRY-RUN': 'perhaps' },
  { isDryRun: {} },
  { options: [{ DryRun: true }] },
  { options: '{"dry run": true}' },
  { mode: '--dry-run' },
  { simulate: true },
  runInNewContext('({ options: { dryRun: true } })'),
];
const OTHERS = [
  { unit: 2 },
  { unitid: '2' },
  { slave_id: 0 },
  { Unit: [1, 2] },
  { device: 2 },
  { device: 'rs80/2' },
  { device: { unit: 2 } },
];

describe('a message that means something else', () => {
  afterEach(Flow.stop);

  it('is refused in the message and in every form of payload', async () => {
    const flow = await Flow.start([BUS, device('rs80')]);
    const inPayload = (extra) => {
      const payload = { ...KL3, ...extra };
      return [payload, JSON.stringify(payload), Buffer.from(JSON.stringify(payload), 'utf16le')];
    };
    const messages = [
      ...[...TRIALS, ...OTHERS].flatMap((extra) => [
        { payload: KL3, ...extra },
        ...inPayload(extra).map((payload) => ({ payload })),
      ]),
      { payload: KL3, req: { query: { dryRun: '' } } },
      ...[{ device: 'Feeder 8' }, { model: 'rs83c' }, { at: { unit: 2 } }].map((extra) => ({
        payload: { ...KL3, ...extra },
      })),
      { command: 'acknowledge', payload: 'dry run' },
      { command: 'acknowledge', payload: '{dryRun: true}' },
      { command: 'writeSettings', payload: { backup: { dryRun: true }, 'ratios.ct': 7 } },
    ];
    const outcomes = await Promise.all(
      messages.map((msg) => flow.ask('rs80', { command: 'control', ...msg }, 3)),
    );
    assert.deepEqual(
      messages.filter((_msg, index) => !outcomes[index].error?.cause.property),
      [],
    );
  });

  for (const [id, { commands }] of Object.entries(MODELS)) {
    it(`is refused by every command that acts on a ${id}`, async () => {
      const flow = await Flow.start([BUS, device(id, { control: 'select' })]);
      const acting = Object.entries(commands.functions ?? {}).filter(
        ([, { writes, acts }]) => writes ?? acts,
      );
      const names = [
        'control',
        'select',
        'cancel',
        'acknowledge',
        'silence',
        'triggerOscillogram',
        'syncClock',
        'writeRegisters',
        'writeSettings',
        ...acting.map(([name]) => name),
      ];
      const asked = names.flatMap((command) =>
        [{ dryrun: true }, { unit: 9 }].flatMap((extra) => [
          flow.ask(id, { command, payload: {}, ...extra }, 3),
          flow.ask(id, { command, payload: extra }, 3),
        ]),
      );
      for (const { command, error } of await Promise.all(asked))
        assert.match(error.message, /asks for a trial|names another unit|is no setting/, command);
    });
  }

  it('is not seen in harmless keys, nor in what our own nodes send', async () => {
    const flow = await Flow.start([
      BUS,
      device('rs80', { name: 'Feeder 7' }),
      device('alfalog', { unit: 2 }),
    ]);
    const circle = {};
    circle.circle = circle;
    const own = await flow.ask('rs80', { command: 'read' }, 1);
    const foreign = await flow.ask('alfalog', { command: 'read' }, 1);
    const backup = await flow.ask('rs80', { command: 'readSettings' }, 3);
    for (const msg of [
      { payload: { ...KL3, unit: '1', device: 'Feeder 7', dryRun: false, note: 'after the dry run' } },
      { payload: { ...KL3, device: own.device }, unit: 'm3', device: 'button', dryRun: null, circle },
      { ...foreign, command: 'control', payload: KL3 },
      { ...foreign, command: 'acknowledge' },
      { ...own, command: 'acknowledge' },
      { ...backup, command: 'writeSettings' },
      { command: 'acknowledge', payload: Date.now(), topic: '' },
    ])
      assert.equal((await flow.ask('rs80', { command: 'control', ...msg }, 3)).error, undefined);
  });

  it('cannot make compareSettings write', async () => {
    const flow = await Flow.start([BUS, device('rs80')]);
    const msg = { command: 'compareSettings', payload: { 'ratios.ct': 7 }, dryRun: false, override: true };
    for (const again of [1, 2])
      assert.equal((await flow.ask('rs80', { ...msg, again }, 3)).payload.changes.length, 1);
  });
});
