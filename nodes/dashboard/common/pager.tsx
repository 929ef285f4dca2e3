import { button } from './button';
import { say } from './texts';
import { h, type View } from './vue';
import { note } from './widget';

/**
 * For a list with the newest first. There is none for a single page.
 * @param above the last row of each page above this one
 * @param last that of this page, if older ones may follow
 */
export function pager(
  above: readonly string[],
  last: string | undefined,
  turnTo: (above: readonly string[]) => unknown,
  disabled: boolean,
): View | false {
  const number = above.length + 1;
  return (
    (number > 1 || last !== undefined) && (
      <div class="ss-head ss-pages">
        {button(say('Newer', 'Позже'), () => turnTo(above.slice(0, -1)), {
          disabled: disabled || number === 1,
        })}
        {note(say(`Page ${number}`, `Страница ${number}`))}
        {button(say('Older', 'Раньше'), () => last && turnTo([...above, last]), {
          disabled: disabled || last === undefined || above.includes(last),
        })}
      </div>
    )
  );
}
