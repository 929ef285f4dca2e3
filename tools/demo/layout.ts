// A node is as wide as its name, and is placed by its middle. With longer names, nodes would cover each other.

export interface FlowNode {
  readonly id: string;
  readonly type: string;
  /** Its tab or subflow. */
  readonly z?: string;
  readonly name?: string;
  readonly x?: number;
}

/** Pixels, as the editor draws a node. The widths of letters are averages. */
const SIZES = { grid: 20, least: 100, aroundName: 57, latin: 6.6, cyrillic: 7.4 };

function widthOf(node: FlowNode, flow: readonly FlowNode[]): number {
  const name = node.name || flow.find(({ id }) => node.type === `subflow:${id}`)?.name || '';
  const cyrillic = name.match(/\p{Script=Cyrillic}/gu)?.length ?? 0;
  const width = SIZES.aroundName + cyrillic * SIZES.cyrillic + (name.length - cyrillic) * SIZES.latin;
  return Math.max(SIZES.least, Math.ceil(width / SIZES.grid) * SIZES.grid);
}

/**
 * Moves each node to the right, by as much as the nodes on its left have grown.
 * @param renamed the nodes of `original` in the same order
 */
export function makeRoom(original: readonly FlowNode[], renamed: readonly FlowNode[]): FlowNode[] {
  const boxes = original.flatMap((node, index) => {
    if (node.x === undefined) return [];
    const width = widthOf(node, original);
    const growth = widthOf(renamed[index] ?? node, renamed) - width;
    return { node, left: node.x - width / 2, right: node.x + width / 2, growth, shift: 0 };
  });
  for (const box of boxes.sort((a, b) => a.left - b.left)) {
    // A comment has a row to itself.
    const before = boxes.filter(
      ({ node, right }) => node.z === box.node.z && node.type !== 'comment' && right <= box.left,
    );
    box.shift = Math.max(0, ...before.map(({ shift, growth }) => shift + growth));
  }
  return renamed.map((node) => {
    const box = boxes.find((one) => one.node.id === node.id);
    return box ? { ...node, x: (node.x ?? 0) + box.shift + box.growth / 2 } : node;
  });
}
