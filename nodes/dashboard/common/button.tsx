// Nothing acts on what the person has not had time to see. A button waits after it has appeared, moved or changed
// its meaning, and after any button was pressed. So the second tap of a double tap does nothing, wherever it lands.
import { h, onMounted, onUnmounted, onUpdated, shallowRef, type Render, type View } from './vue';

/** Milliseconds, as is the next. */
export const TIME_TO_SEE = 800;
/** An image or another maker's widget can move a button too. */
const CHECK_PERIOD = 100;
/** Pixels. After so short a move, the same button is still under the finger. */
const SLIGHT_MOVE = 12;

interface Props {
  act: () => unknown;
  /** What a press would act on. */
  about?: string;
  disabled?: boolean;
  /** Milliseconds. Default: TIME_TO_SEE. */
  timeToSee?: number;
}

/** Those that one check has already measured. A thousand bays have the same parents. */
type Places = Map<Element, [x: number, y: number]>;

const BUTTONS = new Set<{ check(places: Places): void; wait(): void }>();
let checks = 0;

/** Call it when the page may have been laid out anew. */
export function checkButtons(): void {
  const places: Places = new Map();
  BUTTONS.forEach((one) => one.check(places));
}

const makeAllWait = (): void => BUTTONS.forEach((one) => one.wait());
document.addEventListener('visibilitychange', makeAllWait);

let pressedAt = -Infinity;
// If a press scrolls the page, the second click of a double one would select all the text that passes by.
document.addEventListener('mousedown', (event) => {
  if (event.detail > 1 && performance.now() - pressedAt < TIME_TO_SEE) event.preventDefault();
});

/** On the page, however that is scrolled. */
function placeOf(element: Element | null, places: Places): [x: number, y: number] {
  if (!(element instanceof HTMLElement)) return [0, 0];
  let place = places.get(element);
  if (!place) {
    const [x, y] = placeOf(element.offsetParent, places);
    places.set(element, (place = [x + element.offsetLeft, y + element.offsetTop]));
  }
  return place;
}

const Button = {
  props: ['act', 'about', 'disabled', 'timeToSee'],
  setup(props: Props, { slots }: { slots: { default: Render } }): Render {
    const element = shallowRef<HTMLElement | null>(null);
    const isWaiting = shallowRef(true);
    let seen: { x: number; y: number; about?: string } | undefined;
    let timer = 0;

    function wait(): void {
      isWaiting.value = true;
      clearTimeout(timer);
      timer = window.setTimeout(() => (isWaiting.value = false), props.timeToSee ?? TIME_TO_SEE);
    }
    function check(places: Places = new Map()): void {
      const [[x, y], { about }] = [placeOf(element.value, places), props];
      if (seen && about === seen.about && Math.hypot(x - seen.x, y - seen.y) <= SLIGHT_MOVE) return;
      seen = { x, y, about };
      wait();
    }
    function press(): void {
      check();
      if (isWaiting.value) return;
      makeAllWait();
      pressedAt = performance.now();
      props.act();
    }

    const own = { check, wait };
    onMounted(() => {
      if (BUTTONS.add(own).size === 1) checks = window.setInterval(checkButtons, CHECK_PERIOD);
      check();
    });
    onUpdated(() => check());
    onUnmounted(() => {
      clearTimeout(timer);
      BUTTONS.delete(own);
      if (BUTTONS.size === 0) clearInterval(checks);
    });
    return () => (
      <button
        type="button"
        ref={element}
        disabled={props.disabled === true || isWaiting.value}
        data-off={props.disabled === true}
        onClick={press}
      >
        {slots.default()}
      </button>
    );
  },
};

/** Of any look and content. What is not among the props becomes an attribute. */
export const pressable = (props: Props & Record<string, unknown>, content: Render): View =>
  h(Button as object, props, content);

export const button = (text: string, act: Props['act'], more: Omit<Props, 'act'> = {}): View =>
  pressable({ ...more, act, class: 'ss-button', about: `${text} ${more.about ?? ''}` }, () => text);
