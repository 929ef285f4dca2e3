import type { Requests } from '../../screen/protocol';
import { button } from './button';
import type { Link } from './link';
import { say } from './texts';
import { h, shallowRef, watch, type Render } from './vue';

/** The widgets that could show the user. Only the first does. */
const links = shallowRef<readonly Link[]>([]);
/** Each tab of the browser has a socket of its own, which has signed in already. */
const tabs = new BroadcastChannel('substation-sign-out');
tabs.onmessage = () => location.reload();

/** A browser forgets a Basic login when the server has refused it. So it is sent a wrong one. */
function signOut(): void {
  const request = new XMLHttpRequest();
  request.open('GET', '_setup', true, 'signed-out', 'signed-out');
  request.setRequestHeader('Authorization', `Basic ${btoa(':')}`);
  request.onloadend = () => {
    tabs.postMessage(null);
    location.reload();
  };
  request.send();
}

/** Who is signed in, if anybody is. */
export function useUser(link: Link): Render {
  const user = shallowRef<Requests['user'][1]>(null);
  const isLeaving = shallowRef(false);
  links.value = [...links.value, link];
  watch(link.status, async () => {
    if (link.isLive) user.value = await link.ask('user', null).catch(() => user.value);
  });

  return () =>
    user.value &&
    links.value.find(({ isShown }) => isShown) === link && (
      <div class="ss-head ss-user">
        <small>
          {say('Signed in:', 'Пользователь:')} <b>{user.value.name}</b>
        </small>
        {user.value.canSignOut &&
          button(
            isLeaving.value ? say('Stay', 'Остаться') : say('Sign out', 'Выйти'),
            () => (isLeaving.value = !isLeaving.value),
            { disabled: !link.isLive },
          )}
        {isLeaving.value && (
          <div class="ss-head ss-confirm" role="alert">
            {say('The horn is silent until somebody signs in.', 'Пока никто не войдёт, звука не будет.')}
            {button(say('Confirm: sign out', 'Да, выйти'), signOut, { disabled: !link.isLive })}
          </div>
        )}
      </div>
    );
}
