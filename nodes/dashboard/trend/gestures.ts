// What a mouse, fingers and keys do to a chart.
import type { Period } from '../../../src/history/types';
import { clamp, type TrendState } from './state';

/** Pixels that a click or a tap may slip without being a drag. */
const SLIP = 8;
const WHEEL_ZOOM = 1.25;
/** Steps that the cursor moves with Shift. */
const LEAP = 20;

/** @param showSelection is told what a drag covers so far */
export function listenToPointers(
  surface: HTMLElement,
  state: TrendState,
  showSelection: (period?: Period) => void,
): void {
  const shareAt = (x: number): number =>
    clamp((x - surface.getBoundingClientRect().left) / surface.clientWidth, 0, 0.9999);
  const timeAt = (x: number): number => state.period.from + shareAt(x) * state.window.value.span;
  /** By pointer: where it is, and where and on which time it was pressed. */
  const held = new Map<number, { x: number; startX: number; time: number }>();
  let isPinch = false;
  let selection: Period | undefined;

  surface.addEventListener('pointerdown', ({ button, pointerId, clientX }) => {
    if (button !== 0) return;
    surface.setPointerCapture(pointerId);
    held.set(pointerId, { x: clientX, startX: clientX, time: timeAt(clientX) });
    isPinch = held.size > 1;
    showSelection((selection = undefined));
  });
  surface.addEventListener('pointermove', ({ pointerId, clientX }) => {
    const own = held.get(pointerId);
    if (own) own.x = clientX;
    const [first, second] = held.values();
    if (first && second) {
      // Each finger keeps the time on which it was pressed.
      const span = (second.time - first.time) / (shareAt(second.x) - shareAt(first.x));
      if (span > 0 && span < Infinity) state.show(span, first.time + (1 - shareAt(first.x)) * span);
    }
    if (own && isPinch) return;
    const time = (state.hovered.value = timeAt(clientX));
    const isDrag = own && Math.abs(clientX - own.startX) > SLIP;
    showSelection(
      (selection = isDrag ? { from: Math.min(own.time, time), to: Math.max(own.time, time) } : undefined),
    );
  });
  surface.addEventListener('pointerup', ({ pointerId, clientX }) => {
    if (!held.has(pointerId) || isPinch) return;
    if (selection) state.select(selection);
    else state.pinned.value = timeAt(clientX);
  });
  surface.addEventListener('lostpointercapture', ({ pointerId }) => {
    held.delete(pointerId);
    showSelection((selection = undefined));
  });
  surface.addEventListener('pointerleave', () => (state.hovered.value = undefined));
  // A plain wheel goes on scrolling the page. A pinch on a touchpad comes as a wheel with Ctrl.
  const onWheel = (event: WheelEvent): void => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    state.zoom(WHEEL_ZOOM ** -Math.sign(event.deltaY), timeAt(event.clientX));
  };
  surface.addEventListener('wheel', onWheel, { passive: false });
}

export function takeKey(state: TrendState, event: KeyboardEvent): void {
  const view = state.view.answer.value;
  if (!view || event.ctrlKey || event.metaKey || event.altKey) return;
  const { from, to } = state.period;
  const at = state.cursor ?? to - view.step / 2;
  const stride = view.step * (event.shiftKey ? LEAP : 1);
  const trips = view.trips.map(({ time }) => time);
  const pin = (time = at): void => {
    [state.hovered.value, state.pinned.value] = [undefined, Math.min(time, view.now)];
    if (time < from || time >= to) state.show(to - from, time + (to - from) / 2);
  };
  const actions: Record<string, (() => unknown) | undefined> = {
    ArrowLeft: () => pin(at - stride),
    ArrowRight: () => pin(at + stride),
    ArrowUp: () => pin(trips.filter((time) => time < at).at(-1)),
    ArrowDown: () => pin(trips.find((time) => time > at)),
    '+': () => state.zoom(2),
    '=': () => state.zoom(2),
    '-': () => state.zoom(0.5),
    PageUp: () => state.pan(-0.5),
    PageDown: () => state.pan(0.5),
    End: () => state.show(to - from),
    Escape: () => (state.pinned.value = undefined),
  };
  if (actions[event.key]) event.preventDefault();
  actions[event.key]?.();
}
