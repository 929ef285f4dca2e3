const assert = require('node:assert/strict');
const { OnCall } = require('./support');

const inCyrillic = (code) => code.replace(/[A-Z]/g, (letter) => 'асенкмртх'['ACEHKMPTX'.indexOf(letter)]);
const quoted = (text) => text.replace(/^/gm, '> ');

describe('a reply', () => {
  let desk, first;
  beforeEach(async () => {
    desk = await OnCall.start();
    desk.event('door', true);
    await desk.wait(6);
    [first] = desk.sent;
  });
  const refuses = (message, pattern) =>
    assert.throws(() => desk.reply(message), { code: 'BAD_INPUT', message: pattern });

  for (const [name, user, make] of [
    ['a text', 'engineer', ({ code }) => ({ payload: `ok, ${code.toLowerCase()}.`, user: 'engineer' })],
    ['Russian letters', 'duty', ({ code }) => ({ payload: `Принял ${inCyrillic(code)}` })],
    ['a subject', 'a@example.com', ({ subject }) => ({ topic: `Re: ${subject}`, from: 'a@example.com' })],
    ['the pasted text', 'duty', ({ text }) => ({ payload: `${text}\nOn my way` })],
    ['the pasted subject', 'duty', ({ subject }) => ({ payload: subject })],
    [
      'the message with a user',
      'chief',
      ({ subject, text }) => ({ topic: subject, payload: text, user: 'chief' }),
    ],
    ['a quoted mail', 'duty', ({ text }) => ({ payload: `On my way\n\n${quoted(text)}` })],
    ['a chat node’s payload', 'duty', ({ code }) => ({ payload: { chatId: 1, content: code } })],
    [
      'an answer in Telegram',
      'Duty Engineer',
      ({ text }) => ({
        payload: {
          text: '+',
          from: { first_name: 'Duty', last_name: 'Engineer' },
          reply_to_message: { text },
        },
      }),
    ],
  ])
    it(`is taken from ${name}, once`, () => {
      assert.equal(desk.reply(make(first)), user);
      assert.deepEqual([desk.told.at(-1), desk.transitions.at(-1).user], ['acknowledged', user]);
      refuses(make(first), /no valid code/);
    });

  it('is not taken from a machine', () => {
    const { subject, text, code } = first;
    const answer = { topic: `Re: ${subject}`, payload: quoted(text) };
    for (const message of [
      { topic: subject, payload: text.replace(' ', '\r\n') },
      { topic: `Fwd: ${subject}`, payload: `Forwarded:\n${text}` },
      { topic: `Automatic reply: ${subject}`, payload: 'Back on Monday.' },
      { topic: `Автоответ: ${subject}` },
      { topic: 'Undelivered Mail Returned to Sender', payload: `Sorry.\n${text}` },
      { ...answer, payload: 'Я в отпуске до понедельника.' },
      { ...answer, from: 'MAILER-DAEMON@example.com' },
      { ...answer, header: { 'Auto-Submitted': 'auto-replied' } },
      { ...answer, header: { 'content-type': { value: 'multipart/report' } } },
      { payload: { text: code, from: { is_bot: true } } },
    ])
      refuses(message, /automatic/);
    assert.equal(desk.manager.counts.unacknowledged, 1);
  });

  it('needs a known code', () => {
    for (const payload of [undefined, null, 7, '', 'all', 'K7M2X0', `${first.code}7`, {}, [], { text: {} }])
      refuses({ payload }, /no valid code/);
  });

  it('leaves an alarm that came after its message', async () => {
    desk.trip();
    await desk.wait(6);
    desk.reply({ payload: first.code });
    assert.deepEqual(desk.column('point', 'acknowledged'), [
      ['trip.overcurrent1', false],
      ['door', true],
    ]);
    const { code } = desk.sent[1];
    desk.trip();
    refuses({ payload: code }, /raised again/);
  });

  it('leaves a row that has left the list and come again, also if that happens on its way to the list', () => {
    const { alarms } = desk.escalation.reply({ payload: first.code });
    desk.event('door', false);
    desk.operator.acknowledge('all');
    desk.event('door', true);
    desk.operator.acknowledge(alarms);
    assert.deepEqual(
      desk.column('count', 'acknowledged').map(([, is]) => is),
      [false],
    );
    refuses({ payload: first.code }, /no valid code/);
  });

  it('acknowledges an alarm that goes on chattering', async () => {
    const flap = () => [false, true].forEach((value) => desk.event('door', value));
    for (let time = 0; time < 6; time++) flap();
    await desk.wait(6);
    flap();
    assert.match(desk.sent[1].text, /chattering/);
    desk.reply({ payload: desk.sent[1].code });
    assert.equal(desk.manager.counts.unacknowledged, 0);
  });
});
