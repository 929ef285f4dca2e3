import { selects } from '../../../src/live/point-patterns';
import { readPointsConfig } from '../../../src/points/config';
import { messageOf } from '../../../src/support/errors';
import { shownMessage } from '../common/dialog-words';
import { element } from '../common/dom';
import { watchForm } from '../common/form';
import { controlOf, formOf } from '../common/form-values';
import { unitText } from '../common/format';
import { note } from '../common/notices';
import type { EditorNode } from '../common/red';
import { textOr } from '../common/text';
import { sourcesOf, type Source } from './sources';
import './tree.css';

type Point = Source['points'][number];

/** A tree with a box for each point and group. The text field holds the choice, and the boxes follow it. */
export function showPointTree(node: EditorNode, isOffered: (point: Point) => boolean = () => true): void {
  const offered = (source: Source): Source => ({ ...source, points: source.points.filter(isOffered) });
  const view = formOf(node).find('.substation-point-tree').attr('aria-busy', 'true');
  void sourcesOf(node)
    .then(
      (sources) => new PointTree(node, sources.map(offered)).showIn(view),
      (error: unknown) => view.text(messageOf(error)),
    )
    .finally(() => view.removeAttr('aria-busy'));
}

class PointTree {
  readonly #node: EditorNode;
  readonly #sources: readonly Source[];
  readonly #boxes = new Map<JQuery, readonly Point[]>();

  constructor(node: EditorNode, sources: readonly Source[]) {
    this.#node = node;
    this.#sources = sources;
  }

  showIn(view: JQuery): void {
    for (const { title, points, isWired, trouble } of this.#sources) {
      const rows = trouble === undefined ? this.#rowsOf(points, 0) : note(shownMessage(trouble));
      view.append(
        element('details')
          .prop('open', isWired)
          .append(element('summary', '', title), rows),
      );
    }
    watchForm(this.#node, () => this.#tick());
  }

  #rowsOf(points: readonly Point[], depth: number): JQuery[] {
    const groups = new Map<string, Point[]>();
    for (const point of points) {
      const key = point.keys[depth] ?? '';
      const group = groups.get(key) ?? [];
      group.push(point);
      groups.set(key, group);
    }
    return [...groups].map(([key, members]) => {
      const { keys, path, label, unit } = members[0] as Point;
      if (keys.length === depth + 1) {
        const text = element('span', '', unit ? `${label}, ${unitText(unit)}` : label);
        return element('label').append(this.#box(path, members), text, element('code', '', path));
      }
      const box = this.#box(`${keys.slice(0, depth + 1).join('.')}.*`, members);
      const summary = element('summary').append(box, element('span', '', textOr(`groups.${key}`, key)));
      // A table has one group, which would only hide its values.
      const isOnly = depth === 0 && groups.size === 1;
      return element('details')
        .prop('open', isOnly)
        .append(summary, this.#rowsOf(members, depth + 1));
    });
  }

  #box(pattern: string, points: readonly Point[]): JQuery {
    const box = element('input').attr({ type: 'checkbox', 'aria-label': pattern });
    // Not `change`: the form would restore the old tick before that event fires.
    box.on('input', () => this.#choose(pattern, box.prop('checked') === true));
    this.#boxes.set(box, points);
    return box;
  }

  #choose(pattern: string, isOn: boolean): void {
    const all = this.#sources.flatMap(({ points }) => points);
    const rest = this.#patterns().flatMap((other) => {
      const named = all.filter(({ keys }) => selects(other, keys));
      const outside = named.filter(({ keys }) => !selects(pattern, keys));
      const staysWhole = outside.length === named.length || (isOn && outside.length > 0);
      return staysWhole ? [other] : outside.map(({ path }) => path);
    });
    const patterns = [...new Set(isOn ? [...rest, pattern] : rest)];
    const needsQuotes = patterns.some((other) => /[,\n]/.test(other));
    controlOf(this.#node, 'points')
      .val(needsQuotes ? JSON.stringify(patterns) : patterns.join(', '))
      .trigger('change');
  }

  #tick(): void {
    const patterns = this.#patterns();
    for (const [box, points] of this.#boxes) {
      const { length } = points.filter(({ keys }) => patterns.some((pattern) => selects(pattern, keys)));
      box.prop({ checked: length === points.length, indeterminate: length > 0 && length < points.length });
    }
  }

  #patterns(): readonly string[] {
    try {
      return readPointsConfig({ points: controlOf(this.#node, 'points').val() as string }).patterns;
    } catch {
      return [];
    }
  }
}
