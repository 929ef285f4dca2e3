import type { BreakerTarget, DeviceDetails, Failure } from '../../screen/protocol';
import { failureNotice } from '../common/failure';
import { failureOf, type Link } from '../common/link';
import { briefOf, say } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import { button, note } from '../common/widget';
import { breakerSymbol, positionText } from './bay';
import type { Part } from './details';

/** How long a success message is shown, in milliseconds. Not longer, as the breaker may move again. */
const SUCCESS_SHOWN = 10_000;

type Outcome = { isBusy: true } | { text: string; warning?: string; until: number } | { failure: Failure };

/** The breaker's position, select and confirm, and the reset of the latches. */
export function useControl(link: Link): Part {
  /** Kept per device, so that an operator who has opened another device still sees the outcome on return. */
  const outcomes = shallowRef<Record<string, Outcome | undefined>>({});
  /** The device whose selection this page has used or given up, until the screen node says so too. */
  const spent = shallowRef<string | null>(null);

  async function run(
    key: string,
    work: () => Promise<{ text: string; warning?: string } | undefined>,
  ): Promise<void> {
    const show = (outcome: Outcome | undefined): void =>
      void (outcomes.value = { ...outcomes.value, [key]: outcome });
    show({ isBusy: true });
    try {
      const success = await work();
      show(success && { ...success, until: Date.now() + SUCCESS_SHOWN });
    } catch (error) {
      show({ failure: failureOf(error) });
    }
    await link.refreshNow();
  }

  const select = (key: string, target: BreakerTarget): Promise<void> =>
    run(key, async () => {
      await link.ask('select', { key, target });
      spent.value = null;
      return undefined;
    });
  const cancel = (key: string): Promise<void> =>
    run((spent.value = key), () => link.ask('cancel', { key }).then(() => undefined));
  const confirm = (key: string, target: BreakerTarget): Promise<void> =>
    run((spent.value = key), async () => {
      const { position, warning } = await link.ask('control', { key, target });
      return { text: followedText(position), warning };
    });
  const reset = (key: string): Promise<void> =>
    run(key, async () => {
      await link.ask('reset', { key });
      return { text: say('The device has taken the reset.', 'Устройство приняло сброс.') };
    });

  function commands(device: DeviceDetails): View {
    const { key, bay, canReset } = device;
    const outcome = outcomes.value[key];
    const selection = device.selection?.isOwn && spent.value === key ? null : device.selection;
    const isBlocked = !link.isLive || (outcome !== undefined && 'isBusy' in outcome);
    const disabled = isBlocked || selection?.isOwn === true;
    return (
      <div>
        <div class="ss-head">
          {bay && button(say('Open', 'Отключить'), () => select(key, 'breakerOpen'), { disabled })}
          {bay && button(say('Close', 'Включить'), () => select(key, 'breakerClose'), { disabled })}
          {canReset && button(say('Reset relay', 'Сброс'), () => reset(key), { disabled })}
        </div>
        {selection?.isOwn && (
          // Below the other buttons, so that a double click cannot confirm.
          <div class="ss-confirm" role="alert">
            <p>{questionText(selection.target, device.name)}</p>
            <div class="ss-head">
              {button(confirmText(selection.target), () => confirm(key, selection.target), {
                disabled: isBlocked,
              })}
              {button(say('Cancel', 'Отмена'), () => cancel(key), { disabled: isBlocked })}
              <small>{say(`${selection.secondsLeft} s`, `${selection.secondsLeft} с`)}</small>
            </div>
          </div>
        )}
        {selection?.isOwn === false && note(say('Selected in another browser.', 'Выбран в другом браузере.'))}
        {outcome && outcomeView(outcome)}
      </div>
    );
  }

  return {
    follow: () => undefined,
    render: (device) =>
      (device.bay !== undefined || device.canReset) && (
        <div class="ss-control">
          <h3>{device.bay ? say('Breaker', 'Выключатель') : say('Signalling', 'Сигнализация')}</h3>
          {device.bay && (
            <div class="ss-state">
              {breakerSymbol(device.bay.position)}
              <b class="ss-position">{positionText(device.bay.position)}</b>
            </div>
          )}
          {device.bay?.position === null &&
            device.quality === 'good' &&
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

function outcomeView(outcome: Outcome): View | false {
  if ('isBusy' in outcome) return note(say('Waiting for the device…', 'Ожидание устройства…'));
  if ('failure' in outcome) return failureNotice(outcome.failure, failureText(outcome.failure));
  if (outcome.warning) return failureNotice({ code: '', brief: outcome.text, message: outcome.warning });
  return Date.now() < outcome.until && <p role="status">{outcome.text}</p>;
}

function followedText(position: string | undefined): string {
  if (position === 'open') return say('The breaker has opened.', 'Выключатель отключился.');
  if (position === 'closed') return say('The breaker has closed.', 'Выключатель включился.');
  return say(
    'The relay has taken the command. No contact tells whether the breaker followed.',
    'Реле приняло команду. Блок-контакт не задан, положение выключателя неизвестно.',
  );
}

function failureText(failure: Failure): string {
  if (failure.code !== 'NO_ANSWER' && failure.code !== 'OUTCOME_UNKNOWN') return briefOf(failure);
  return say(
    'No answer. The command may have acted: look at the state before you repeat it.',
    'Нет ответа. Команда могла выполниться: проверьте состояние, прежде чем повторять.',
  );
}

const questionText = (target: BreakerTarget, name: string): string =>
  target === 'breakerOpen'
    ? say(`Open the breaker of ${name}?`, `Отключить выключатель: ${name}?`)
    : say(`Close the breaker of ${name}?`, `Включить выключатель: ${name}?`);

const confirmText = (target: BreakerTarget): string =>
  target === 'breakerOpen' ? say('Confirm: open', 'Да, отключить') : say('Confirm: close', 'Да, включить');

const forbiddenText = ({ control }: DeviceDetails): string =>
  control === 'off'
    ? say('Control from this page is switched off.', 'Управление с этой страницы выключено.')
    : say('Control is switched off in the device’s node.', 'Управление выключено в узле устройства.');
