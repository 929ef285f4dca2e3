// A station's single-line diagram. It takes the width that it is given, and goes on in the next row.
import { bayShapes, frameShapes, type LiveBay } from '../../../src/station/diagram/drawing';
import {
  INCOMER_TEXT,
  PADDING,
  planOf,
  SYMBOL_HEIGHT,
  TITLE_HEIGHT,
  type Place,
  type Plan,
} from '../../../src/station/diagram/plan';
import type { Layout } from '../../../src/station/layout';
import type { BayView, StationView } from '../../screen/protocol';
import { pressable } from '../common/button';
import { language, say } from '../common/texts';
import { computed, h, onMounted, onUnmounted, shallowRef, type Render, type View } from '../common/vue';
import { note } from '../common/widget';
import { severityOf, troubleLine } from './condition';
import { em, legend, picture } from './shapes';
import { bayLines, stationLines } from './station-bay';

/** Under a bay's name: its current, position and wear, and three lines of trouble. */
const TEXT_HEIGHT = 80;
/** Pixels to a unit. It shrinks a little to save a row, but not on a phone. */
const [LEAST_SCALE, GREATEST_SCALE] = [0.8, 1.5];
const [LEAST_WALL_SCALE, SCALE_STEP] = [0.7, 0.05];
/** Pixels, as are the next three. */
const [PHONE_WIDTH, WALL_WIDTH] = [600, 1200];
/** The page's title bar, and the headings. */
const ABOVE_DIAGRAM = 200;
/** A wider screen is read from further away, so all grows with it. */
const DESK_WIDTH = 1900;
/** A scroll bar that comes and goes with the diagram's height must not make it flicker. */
const SCROLL_BAR = 20;
const MOST_TROUBLES = 5;

type Open = (key: string) => void;

/** @param share of the screen's height, which the page's stations divide by their numbers of bays */
function fitted(layout: Layout, width: number, share: number): { plan: Plan; scale: number } {
  const growth = Math.max(1, width / DESK_WIDTH);
  const plan = planOf(layout, width / (width < PHONE_WIDTH ? 1 : LEAST_SCALE * growth), TEXT_HEIGHT);
  // Large symbols are of no use if they push bays off the screen.
  const ample = (0.55 * share * screen.height) / plan.height;
  const scale = Math.min(width / plan.width, Math.max(growth, Math.min(GREATEST_SCALE * growth, ample)));
  const height = share * (screen.height - ABOVE_DIAGRAM);
  if (width < WALL_WIDTH || scale * plan.height <= height) return { plan, scale };
  // Nobody scrolls a wall screen, so there it shrinks further if all of it then shows.
  for (let less = scale - SCALE_STEP; less >= LEAST_WALL_SCALE; less -= SCALE_STEP) {
    const smaller = planOf(layout, width / less, TEXT_HEIGHT);
    if (less * smaller.height <= height) return { plan: smaller, scale: less };
  }
  return { plan, scale };
}

/** A component, so that a new current does not draw the symbols again. */
const Symbols = {
  props: [
    'place',
    'breaker',
    'disconnector',
    'earthing',
    'supply',
    'tag',
    'sectionSupply',
    'toSectionSupply',
  ],
  setup:
    (props: LiveBay & { place: Place }): Render =>
    () =>
      picture(bayShapes(props.place, language.value, props), props.place),
};

function bayButton(place: Place, view: BayView, open: Open): View {
  const { x, y, width, height, bay } = place;
  const { breaker, disconnector, earthing, supply, tag, sectionSupply, toSectionSupply } = view.inStation;
  const padding =
    bay.kind === 'incomer'
      ? [PADDING, PADDING, TITLE_HEIGHT, INCOMER_TEXT + PADDING]
      : [SYMBOL_HEIGHT + PADDING, PADDING, PADDING, PADDING];
  const box = { left: em(x), top: em(y), width: em(width), height: em(height) };
  const marks = { 'data-kind': bay.kind, 'data-quality': view.quality, 'data-severity': severityOf(view) };
  const style = { ...box, padding: padding.map(em).join(' ') };
  return pressable({ key: view.key, class: 'ss-bay', style, act: () => open(view.key), ...marks }, () => [
    h(Symbols as object, {
      place,
      breaker,
      disconnector,
      earthing,
      supply,
      tag,
      sectionSupply,
      toSectionSupply,
    }),
    bayLines(bay, view),
  ]);
}

const Diagram = {
  props: ['station', 'open', 'share'],
  setup(props: { station: StationView; open: Open; share: number }): Render {
    const element = shallowRef<HTMLElement>();
    const width = shallowRef(0);
    function measure(): void {
      const now = element.value?.clientWidth ?? 0;
      if (now > 0 && (now < width.value || now > width.value + SCROLL_BAR)) width.value = now;
    }
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    onMounted(() => {
      measure();
      if (element.value) observer.observe(element.value);
    });
    onUnmounted(() => observer.disconnect());
    const layout = computed(() => props.station.layout);
    const fit = computed(() => fitted(layout.value, width.value, props.share));

    function drawing(): View {
      const { plan, scale } = fit.value;
      const supplies = new Map(props.station.sections);
      const views = new Map(props.station.bays.map((view) => [view.name, view]));
      const frame = frameShapes(plan, language.value, (section) => supplies.get(section) ?? null);
      return (
        <div class="ss-drawing" style={{ fontSize: `${12 * scale}px`, width: em(plan.width) }}>
          {plan.places.map((place) => {
            const view = views.get(place.bay.name);
            return view && bayButton(place, view, props.open);
          })}
          {picture(frame, { ...plan, x: 0, y: 0 }, 'ss-frame')}
        </div>
      );
    }
    return () => <div ref={element}>{width.value > 0 && drawing()}</div>;
  },
};

export function stationDiagram(station: StationView, open: Open, share: number, hasLegend: boolean): View {
  const { key, name, quality, layout, troubles } = station;
  const more = troubles.length - MOST_TROUBLES;
  return (
    <div class="ss-station" key={key} data-quality={quality}>
      <header>
        <b>{name}</b>
        {stationLines(station)}
      </header>
      {layout.length > 0 && h(Diagram as object, { station, open, share })}
      {layout.length + troubles.length === 0 &&
        note(say('Its sheet has no bays.', 'В ведомости нет присоединений.'))}
      {/* Below the diagram, so that no bay moves when one comes. */}
      {troubles
        .slice(0, MOST_TROUBLES)
        .map((trouble, index) => troubleLine(trouble, index === MOST_TROUBLES - 1 ? more : 0))}
      {hasLegend && legend()}
    </div>
  );
}
