import { element } from '../common/dom';
import { t } from '../common/text';
import { CURSORS, type CursorIndex, type ViewState } from './view-state';

/** Pixels that a click may slip without being a drag. */
const SLIP = 4;
const WHEEL_ZOOM = 1.25;

/** Lies over all the strips: the trigger line, the two cursors, and the mouse's zooming and panning. */
export function overlayFor(state: ViewState): JQuery {
  const view = element('div', 'substation-overlay');
  const surface = view[0] as HTMLElement;
  const shareAt = ({ clientX }: MouseEvent): number =>
    (clientX - surface.getBoundingClientRect().left) / surface.clientWidth;
  const trigger = element('div', 'substation-trigger').append(
    element('span', '', 't = 0').attr('title', t('viewer.trigger')),
  );
  const selection = element('div', 'substation-selection').hide();
  const cursors = CURSORS.map((index) => cursorFor(state, index, shareAt));

  const place = (line: JQuery | undefined, sample: number): void => {
    const share = state.shareOf(sample);
    line?.css({ left: `${100 * share}%`, visibility: share >= 0 && share <= 1 ? 'visible' : 'hidden' });
  };
  const follow = (): void => {
    place(trigger, state.trigger);
    for (const index of CURSORS) place(cursors[index], state.cursors[index]);
  };
  state.changed.listen(follow);
  follow();

  onDrag(surface, (press) => {
    const start = shareAt(press);
    const isDrag = (event: MouseEvent): boolean => Math.abs(event.clientX - press.clientX) > SLIP;
    if (press.shiftKey || press.button === 1) {
      const held = state.sampleAt(start);
      return { move: (event) => state.pan(state.shareOf(held) - shareAt(event)) };
    }
    const edges = (event: MouseEvent): [number, number] => {
      const end = Math.min(1, Math.max(0, shareAt(event)));
      return [Math.min(start, end), Math.max(start, end)];
    };
    return {
      move(event) {
        const [left, right] = edges(event);
        selection.css({ left: `${100 * left}%`, width: `${100 * (right - left)}%` }).toggle(isDrag(event));
      },
      end(event) {
        selection.hide();
        const [left, right] = edges(event).map((share) => state.sampleAt(share)) as [number, number];
        if (isDrag(event)) state.showWindow(left, right);
        else state.placeCursor(nearestCursor(state, left), left);
      },
    };
  });
  // A plain wheel goes on scrolling the sidebar. A pinch comes as a wheel with Ctrl.
  surface.addEventListener(
    'wheel',
    (event) => {
      if (event.ctrlKey || event.metaKey)
        state.zoom(WHEEL_ZOOM ** -Math.sign(event.deltaY), state.sampleAt(shareAt(event)));
      else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
        state.pan((event.deltaX || event.deltaY) / surface.clientWidth);
      else return;
      event.preventDefault();
    },
    { passive: false },
  );
  return view.append(selection, trigger, ...cursors);
}

function nearestCursor({ cursors: [first, second] }: ViewState, sample: number): CursorIndex {
  return Math.abs(sample - first) <= Math.abs(sample - second) ? 0 : 1;
}

function cursorFor(state: ViewState, index: CursorIndex, shareAt: (event: MouseEvent) => number): JQuery {
  const line = element('div', 'substation-cursor').append(element('span', '', String(index + 1)));
  line.attr({
    tabindex: 0,
    role: 'slider',
    'aria-label': t('viewer.cursor', { number: index + 1 }),
    'aria-valuemin': 0,
    'aria-valuemax': state.last,
  });
  const tellPosition = (): void => void line.attr('aria-valuenow', state.cursors[index]);
  state.changed.listen(tellPosition);
  tellPosition();
  onDrag(line[0] as HTMLElement, () => ({
    move: (event) => state.placeCursor(index, state.sampleAt(Math.min(1, Math.max(0, shareAt(event))))),
  }));
  return line.on('keydown', (event) => {
    const direction = ({ ArrowLeft: -1, ArrowRight: 1 } as Record<string, number | undefined>)[event.key];
    if (!direction) return true;
    state.placeCursor(index, state.cursors[index] + direction * (event.shiftKey ? state.samplesPerCycle : 1));
    const share = state.shareOf(state.cursors[index]);
    if (share < 0 || share > 1) state.pan(share - 0.5);
    // Otherwise the editor would also move the selected nodes.
    return false;
  });
}

interface Drag {
  move(event: PointerEvent): void;
  end?(event: PointerEvent): void;
}

/** Follows a press of the left or middle button, or a finger, until it ends, also outside the element. */
function onDrag(target: HTMLElement, begin: (press: PointerEvent) => Drag): void {
  target.addEventListener('pointerdown', (press) => {
    if (press.button > 1) return;
    press.stopPropagation();
    const drag = begin(press);
    const over = new AbortController();
    const options = { signal: over.signal };
    target.setPointerCapture(press.pointerId);
    target.addEventListener('pointermove', (event) => drag.move(event), options);
    target.addEventListener('pointerup', (event) => drag.end?.(event), options);
    target.addEventListener('lostpointercapture', () => over.abort(), options);
  });
}
