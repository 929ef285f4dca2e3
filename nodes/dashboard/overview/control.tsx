import type { BreakerTarget, ControlResult, DeviceDetails, Failure } from '../../screen/protocol';
import { button } from '../common/button';
import { failureNotice } from '../common/failure';
import { failureOf, type Link } from '../common/link';
import { briefOf, say } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import { note } from '../common/widget';
import { breakerSymbol, positionText } from './bay';
import { switchIcon } from './shapes';
import type { Details, Part } from './details';

/** How long a success message is shown, in milliseconds. Not longer, as the breaker may move again. */
const SUCCESS_SHOWN = 10_000;
/** Milliseconds. A reset asks no question, so it also outwaits a slow second tap. */
const TIME_TO_SEE_RESET = 1600;

type Outcome = { isBusy: true } | { text: string; warning?: string; until: number } | { failure: Failure };

/** The breaker's position, select and confirm, and the reset of the latches. */
export function useControl(link: Link): Part & Pick<Details, 'failures'> {
  /** Kept per device, so that an operator who has opened another device still sees the outcome on return. */
  const outcomes = shallowRef<Record<string, Outcome | undefined>>({});
  /** The device on which this page has a selection that it has neither used nor given up. */
  const selected = shallowRef<string | null>(null);

  /** The outcomes that have stood on their device's own screen for a while. */
  const looked = new WeakSet<Outcome>();
  let standing: Outcome | undefined;

  const show = (key: string, outcome: Outcome | undefined): void =>
    void (outcomes.value = { ...outcomes.value, [key]: outcome });

  async function run(
    key: string,
    work: () => Promise<{ text: string; warning?: string } | undefined>,
  ): Promise<void> {
    selected.value = null;
    show(key, { isBusy: true });
    const outcome = await work().then(
      (success) => success && { ...success, until: Date.now() + SUCCESS_SHOWN },
      (error: unknown) => ({ failure: failureOf(error) }),
    );
    show(key, outcome);
    await link.refreshNow();
  }

  const select = (key: string, target: BreakerTarget): Promise<void> =>
    run(key, async () => {
      await link.ask('select', { key, target });
      await link.refreshNow();
      return void (selected.value = key);
    });
  const cancel = (key: string): Promise<void> =>
    run(key, () => link.ask('cancel', { key }).then(() => undefined));
  const confirm = (key: string, target: BreakerTarget): Promise<void> =>
    run(key, async () => {
      const result = await link.ask('control', { key, target });
      return { text: followedText(result), warning: result.warning };
    });
  const reset = ({ key, latches }: DeviceDetails): Promise<void> =>
    run(key, async () => {
      await link.ask('reset', { key, seen: latches });
      return { text: say('The device has taken the reset.', 'Устройство приняло сброс.') };
    });

  /** A selection is given up when its device leaves the screen, and one that ends by itself says why. */
  function follow(device: DeviceDetails | null): void {
    const outcome = outcomes.value[device?.key ?? ''];
    if (outcome && outcome === standing) looked.add(outcome);
    standing = outcome;
    const key = selected.value;
    if (key === null || (device?.key === key && device.selection?.isOwn)) return;
    if (device?.key !== key) return void cancel(key);
    selected.value = null;
    const message = say('The command was not sent.', 'Команда не отправлена.');
    show(key, { failure: { code: 'NOT_SELECTED', brief: device.selectionEnd, message } });
  }

  function commands(device: DeviceDetails): View {
    const { key, bay, canReset, selection, obstacles } = device;
    const outcome = outcomes.value[key];
    const isBlocked = !link.isLive || (outcome !== undefined && 'isBusy' in outcome);
    const isAsking = selection?.isOwn === true && selected.value === key;
    const disabled = isBlocked || isAsking || selection?.isOwn === false;
    const mayNotClose = obstacles.length > 0;
    // Not the clock, so that this is drawn again after each beat.
    const now = link.heardAt.value?.getTime() ?? 0;
    // A new trip or another position must be seen first. Opening never waits for that.
    const about = JSON.stringify([bay?.trip, bay?.position, device.latches]);
    return (
      <div>
        <div class="ss-head">
          {bay && button(say('Open', 'Отключить'), () => select(key, 'breakerOpen'), { disabled })}
          {bay &&
            button(say('Close', 'Включить'), () => select(key, 'breakerClose'), {
              disabled: disabled || mayNotClose,
              about,
            })}
          {canReset &&
            button(say('Reset relay', 'Сброс'), () => reset(device), {
              disabled,
              timeToSee: TIME_TO_SEE_RESET,
              about,
            })}
        </div>
        {isAsking && (
          // Below the other buttons, so that a double click cannot confirm.
          <div class="ss-confirm" role="alert">
            <p>{questionText(selection.target, device)}</p>
            <div class="ss-head">
              {button(confirmText(selection.target), () => confirm(key, selection.target), {
                disabled: isBlocked || (mayNotClose && selection.target === 'breakerClose'),
              })}
              {button(say('Cancel', 'Отмена'), () => cancel(key), { disabled: isBlocked })}
              <small>{say(`${selection.secondsLeft} s`, `${selection.secondsLeft} с`)}</small>
            </div>
          </div>
        )}
        {selection?.isOwn === false && note(othersText(selection))}
        {outcome && outcomeView(outcome, now)}
        {mayNotClose && bay?.position !== 'closed' && obstaclesView(obstacles)}
      </div>
    );
  }

  return {
    follow,
    failures: (devices) =>
      devices.flatMap(({ key, name }) => {
        const outcome = outcomes.value[key];
        if (!outcome || !('failure' in outcome) || looked.has(outcome)) return [];
        return (
          <div class="ss-unseen" key={key}>
            {failureNotice(outcome.failure, `${name}: ${failureText(outcome.failure)}`)}
            {button(say('Dismiss', 'Скрыть'), () => show(key, undefined))}
          </div>
        );
      }),
    render: (device) =>
      (device.bay !== undefined || device.canReset) && (
        <div class="ss-control">
          <h3>{device.bay ? say('Breaker', 'Выключатель') : say('Signalling', 'Сигнализация')}</h3>
          {device.bay && (
            <div class="ss-state">
              {device.station
                ? switchIcon('breaker', device.bay.position)
                : breakerSymbol(device.bay.position)}
              <b class="ss-position">{positionText(device.bay.position)}</b>
            </div>
          )}
          {device.bay?.position === null &&
            device.quality === 'good' &&
            (device.station?.quality ?? 'good') === 'good' &&
            note(
              say(
                'To see the position, choose the breaker’s contact in the relay’s node.',
                'Чтобы видеть положение, укажите блок-контакт в узле реле.',
              ),
            )}
          {device.control === 'on' ? commands(device) : device.isLocal && note(forbiddenText(device))}
        </div>
      ),
  };
}

/** Below all buttons, so that none of them moves, and has to wait, when a reason comes or goes. */
function obstaclesView(obstacles: readonly string[]): View {
  return (
    <div class="ss-obstacles" role="status">
      <b>{say('It cannot be closed now', 'Сейчас включить нельзя')}</b>
      {obstacles.map((text) => (
        <p>{text}</p>
      ))}
    </div>
  );
}

function outcomeView(outcome: Outcome, now: number): View | false {
  if ('isBusy' in outcome) return note(say('Waiting for the device…', 'Ожидание устройства…'));
  if ('failure' in outcome) return failureNotice(outcome.failure, failureText(outcome.failure));
  if (outcome.warning) return failureNotice({ code: '', brief: outcome.text, message: outcome.warning });
  return now < outcome.until && <p role="status">{outcome.text}</p>;
}

function othersText({ user, secondsLeft }: NonNullable<DeviceDetails['selection']>): string {
  const who = user === undefined ? '' : ` (${user})`;
  return say(
    `Selected in another browser${who}. Wait ${secondsLeft} s.`,
    `Выбран в другом браузере${who}. Подождите ${secondsLeft} с.`,
  );
}

const alreadyText = (position: string | null | undefined): string =>
  position === 'open'
    ? say('The breaker is already open.', 'Выключатель уже отключён.')
    : say('The breaker is already closed.', 'Выключатель уже включён.');

function followedText({ position, wasThere }: ControlResult): string {
  if (wasThere)
    return `${alreadyText(position)} ${say('The relay has taken the command.', 'Реле приняло команду.')}`;
  if (position === 'open') return say('The breaker has opened.', 'Выключатель отключился.');
  if (position === 'closed') return say('The breaker has closed.', 'Выключатель включился.');
  return say(
    'The relay has taken the command. No contact tells whether the breaker followed.',
    'Реле приняло команду. Блок-контакт не задан, положение выключателя неизвестно.',
  );
}

function failureText(failure: Failure): string {
  if (failure.code !== 'NO_ANSWER') return briefOf(failure);
  return say(
    'No answer. The command may have acted: look at the state before you repeat it.',
    'Нет ответа. Команда могла выполниться: проверьте состояние, прежде чем повторять.',
  );
}

function questionText(target: BreakerTarget, { name, bay }: DeviceDetails): string {
  const isToOpen = target === 'breakerOpen';
  const question = isToOpen
    ? say(`Open the breaker of ${name}?`, `Отключить выключатель: ${name}?`)
    : say(`Close the breaker of ${name}?`, `Включить выключатель: ${name}?`);
  if (!isToOpen && bay?.trip)
    return `${say('The relay has tripped and is not reset.', 'Защита сработала и не сброшена.')} ${question}`;
  return bay?.position === (isToOpen ? 'open' : 'closed')
    ? `${alreadyText(bay.position)} ${question}`
    : question;
}

const confirmText = (target: BreakerTarget): string =>
  target === 'breakerOpen' ? say('Confirm: open', 'Да, отключить') : say('Confirm: close', 'Да, включить');

const forbiddenText = ({ control }: DeviceDetails): string =>
  control === 'off'
    ? say('Control from this page is switched off.', 'Управление с этой страницы выключено.')
    : say('Control is switched off in the device’s node.', 'Управление выключено в узле устройства.');
