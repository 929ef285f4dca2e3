import { LONGEST_TAG, type Tag } from '../../../src/station/state';
import type { DeviceDetails, Failure } from '../../screen/protocol';
import { button } from '../common/button';
import { failureNotice } from '../common/failure';
import { failureOf, type Link } from '../common/link';
import { briefOf, say, timeText } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import { note } from '../common/widget';
import type { Details } from './details';
import { tagIcon } from './shapes';

/** A bay's tag: placed with a text, and removed after a question. */
export function useTags(link: Link): Details {
  const text = shallowRef('');
  /** The tag that the question is about. */
  const asked = shallowRef<Tag | null>(null);
  const isBusy = shallowRef(false);
  /** It stays until the next try, also if the operator has left the bay. */
  const failed = shallowRef<{ key: string; failure: Failure; isSeen: boolean } | null>(null);
  let openKey: string | undefined;

  async function run(key: string, work: () => Promise<unknown>): Promise<void> {
    [isBusy.value, asked.value, failed.value] = [true, null, null];
    try {
      await work();
      if (key === openKey) text.value = '';
    } catch (error) {
      failed.value = { key, failure: failureOf(error), isSeen: key === openKey };
    }
    await link.refreshNow();
    isBusy.value = false;
  }

  function placing(key: string, disabled: boolean): View {
    const words = text.value.trim();
    return (
      <div class="ss-head">
        <input
          aria-label={say('The tag’s text', 'Текст плаката')}
          placeholder={say('Why it must not be closed', 'Почему нельзя включать')}
          maxlength={LONGEST_TAG}
          value={text.value}
          onInput={(event) => (text.value = (event.target as HTMLInputElement).value)}
        />
        {button(
          say('Place tag', 'Вывесить плакат'),
          () => run(key, () => link.ask('tag', { key, text: words })),
          {
            disabled: disabled || words === '',
          },
        )}
      </div>
    );
  }

  function removing({ key, name }: DeviceDetails, tag: Tag, disabled: boolean): View {
    const seen = asked.value;
    return (
      <div>
        <div class="ss-head">
          {button(say('Remove tag', 'Снять плакат'), () => (asked.value = tag), {
            disabled: disabled || seen !== null,
            about: JSON.stringify(tag),
          })}
        </div>
        {seen && (
          <div class="ss-confirm" role="alert">
            <p>{say(`Remove the tag from ${name}?`, `Снять плакат: ${name}?`)}</p>
            <div class="ss-head">
              {button(
                say('Confirm: remove', 'Да, снять'),
                () => run(key, () => link.ask('untag', { key, seen })),
                { disabled },
              )}
              {button(say('Keep it', 'Оставить'), () => (asked.value = null))}
            </div>
          </div>
        )}
      </div>
    );
  }

  return {
    follow(device) {
      const isOther = device?.key !== openKey;
      if (isOther) text.value = '';
      if (isOther && failed.value?.isSeen) failed.value = null;
      if (isOther || JSON.stringify(device?.inStation?.tag) !== JSON.stringify(asked.value))
        asked.value = null;
      openKey = device?.key;
    },
    failures: (devices) =>
      devices.flatMap(({ key, name }) => {
        if (failed.value?.key !== key) return [];
        const { failure } = failed.value;
        return (
          <div class="ss-unseen">
            {failureNotice(failure, `${name}, ${say('tag', 'плакат')}: ${briefOf(failure)}`)}
            {button(say('Dismiss', 'Скрыть'), () => (failed.value = null))}
          </div>
        );
      }),
    render(device) {
      const tag = device.inStation?.tag;
      const canTag = device.station?.canTag === true;
      const disabled = isBusy.value || !link.isLive;
      return (
        <div class="ss-group ss-tags">
          <h3>{say('Tag', 'Плакат')}</h3>
          {tag && (
            <div class="ss-tag">
              {tagIcon()}
              <p>
                <b>{tag.text}</b>
                <small>{[tag.user, timeText(tag.time)].filter(Boolean).join(' · ')}</small>
              </p>
            </div>
          )}
          {canTag && (tag ? removing(device, tag, disabled) : placing(device.key, disabled))}
          {!canTag &&
            !tag &&
            note(device.station?.quality === 'old' ? say('Unknown', 'Неизвестно') : say('None', 'Нет'))}
          {failed.value?.key === device.key && failureNotice(failed.value.failure)}
        </div>
      );
    },
  };
}
