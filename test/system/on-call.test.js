const assert = require('node:assert/strict');
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const http = require('node:http');
const net = require('node:net');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const { buffer, json } = require('node:stream/consumers');
const { SMTPServer } = require('smtp-server');
const { Editor, launchChromium } = require('./support/editor');
const { press, tappedExample } = require('./support/examples');
const { ROOT } = require('./support/installed');
const { NodeRed } = require('./support/node-red');

const { simpleParser } = require(
  require.resolve('mailparser', { paths: [join(ROOT, 'node_modules/node-red-node-email')] }),
);

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.unref().address().port;
}

/** As much of POP3 as the mail node uses. */
const mailbox = (mails) =>
  net.createServer((socket) => {
    socket.on('error', () => undefined).write('+OK\r\n');
    createInterface(socket).on('line', (line) => {
      if (line.startsWith('STAT')) socket.write(`+OK ${mails.length} 1\r\n`);
      else if (line.startsWith('RETR')) socket.write(`+OK\r\n${mails.shift()}\r\n.\r\n`);
      else socket[line.startsWith('QUIT') ? 'end' : 'write']('+OK\r\n');
    });
  });

describe('the on-call examples', () => {
  const [mails, answers, requests, updates] = [[], [], [], []];
  let red, flows, telegram, isRefusing;

  before(async () => {
    const smtp = new SMTPServer({
      disabledCommands: ['AUTH', 'STARTTLS'],
      disableReverseLookup: true,
      onData(stream, _session, done) {
        void buffer(stream).then(async (raw) => {
          if (!isRefusing) mails.push(await simpleParser(raw));
          done(isRefusing ? new Error('Mailbox full') : null);
        });
      },
    });
    const api = http.createServer(async (request, response) => {
      const body = await json(request);
      requests.push({ url: request.url, ...body });
      const result = updates.filter((update) => update.update_id >= (body.offset ?? 0));
      const refusal = isRefusing && body.text && { ok: false, description: 'Forbidden' };
      response.writeHead(refusal ? 403 : 200).end(JSON.stringify(refusal || { ok: true, result }));
    });
    const env = { TELEGRAM_API: `http://127.0.0.1:${await listen(api)}`, DUTY_CHAT: 11, CHIEF_CHAT: -22 };
    telegram = tappedExample('17-on-call-telegram', { env });
    flows = [...tappedExample('16-on-call-mail', { folder: join(ROOT, 'examples/ru') }), ...telegram];
    const set = (id, changes) =>
      Object.assign(
        flows.find((node) => node.id === id),
        changes,
      );
    const pop3 = { protocol: 'POP3', port: await listen(mailbox(answers)), useSSL: false };
    set('mail-in', { ...pop3, d: false, repeat: 1.5 });
    set('mail-out', { port: await listen(smtp.server) });
    set('chat-poll', { repeat: '0.3', onceDelay: 0.1 });
    for (const name of ['mail', 'chat']) {
      set(`${name}-notify`, { gather: 1 });
      set(`${name}-relay`, { interval: 100 });
    }
    red = await NodeRed.start({ flows });
  });
  after(() => red?.stop());

  it('send a trip by mail in Russian, and take the answer after a kill, but no automatic one', async () => {
    await press(red, 'mail-fault');
    const { subject, text, to } = await red.until(() => mails[0]);
    assert.equal(to.text, 'duty@example.com');
    assert.match(text, /^Реле фидера: МТЗ1 работа в [\d:.]{12}, фаз.* А\nОтветьте \w{6}\s*$/);
    const file = join(red.userDir, 'substation/substation-notify/mail-notify.json');
    await red.until(() => readFileSync(file, 'utf8').includes(text.trim().slice(-6)));
    await red.stop('SIGKILL');
    const answer = (header) =>
      `From: duty@example.com\r\n${header}Subject: =?utf-8?B?${Buffer.from(`Re: ${subject}`).toString('base64')}?=\r\n\r\nok`;
    answers.push(answer('Auto-Submitted: auto-replied\r\n'), answer(''));
    red = await NodeRed.start({ userDir: red.userDir });
    await red.message('mail-problems', ({ error }) =>
      /похож на автоматический|automatic/.test(error.message),
    );
    await red.until(() => mails.find(({ text }) => text.startsWith('Квитировано: duty@example.com')));
    assert.equal(mails.length, 2);
  });

  it('ask Telegram nothing without a token, and then take replies only from their chats', async () => {
    await press(red, 'chat-test');
    await red.message('chat-problems', ({ error }) => error.message.includes('TELEGRAM_TOKEN'));
    assert.deepEqual(requests, []);
    Object.assign(telegram[0].env[0], { type: 'str', value: '1:a' });
    await red.deploy(flows);
    await red.until(() => requests.length > 1);
    await press(red, 'chat-fault');
    const sent = (pattern) => red.until(() => requests.find(({ text }) => pattern.test(text)));
    const { url, chat_id, text } = await sent(/Overcurrent 1 trip/);
    assert.deepEqual([url, chat_id], ['/bot1:a/sendMessage', '11']);
    const write = (id, name, words) =>
      updates.push({
        update_id: updates.length + 5,
        message: { chat: { id }, from: { username: name }, text: words },
      });
    write(33, 'stranger', text.slice(-6));
    write(11, 'duty', 'K7M2XP');
    assert.equal((await sent(/no valid code|нет действующего кода/)).chat_id, 11);
    write(-22, 'chief', text.slice(-6));
    await sent(/^Acknowledged by chief/);
    assert.equal(requests.filter((request) => request.text).length, 3);
  });

  it('send a test from the dialog, and show that it has failed', async () => {
    const browser = await launchChromium();
    try {
      const editor = await Editor.open(browser, red.url, { language: 'ru' });
      const { page } = editor;
      await editor.edit('mail-notify');
      await page.dblclick('.substation-notify-test button');
      await red.until(() => mails.filter(({ subject }) => subject === 'Проверочное сообщение').length === 2);
      await page.getByText('duty@example.com; chief@example.com').waitFor();
      await page.click('.substation-step-list .red-ui-editableList-addButton');
      await page.locator('.substation-step [name=to]').last().fill('director@example.com');
      await editor.photograph('notify');
      await editor.save();
      const { steps } = (await editor.flows()).find(({ id }) => id === 'mail-notify');
      assert.deepEqual(steps.at(-1), { after: 1200, to: 'director@example.com' });
      assert.deepEqual([mails.length, editor.problems], [4, []]);
    } finally {
      await browser.close();
    }
    isRefusing = true;
    await Promise.all([press(red, 'mail-test'), press(red, 'chat-test')]);
    await red.message('mail-problems', ({ error }) => error.message.includes('Mailbox full'));
    await red.message('chat-problems', ({ error }) => error.message.includes('403 Forbidden'));
  });
});
