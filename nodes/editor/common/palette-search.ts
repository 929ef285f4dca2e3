// The palette searches only a node's type and its label, and offers no keywords. It keeps the label for that
// in an attribute, which is not shown.

const KEYWORDS = ['modbus', 'модбас', 'rs-485', 'rs485', 'подстанция'];

/** Capitals that people type for one another, because they look alike or sound alike. */
const ALIKE = ['РPR', 'СCS', 'КK', 'АA'];
const SEPARATORS = ['', '-', ' '];

/** Every way to type a model's name: in either alphabet, and with or without hyphens and spaces. */
function spellingsOf(title: string): string[] {
  const parts = title.match(/\d+|\p{Lu}|\p{Ll}+/gu) ?? [];
  if (!/\d/.test(title)) return [title.replaceAll('\u2011', '-')];
  return parts.reduce(
    (spellings, part, index) => {
      const letters = ALIKE.find((alike) => alike.includes(part))?.split('') ?? [part];
      const isBesideNumber = index > 0 && /\d/.test(`${parts[index - 1] ?? ''}${part}`);
      const endings = (isBesideNumber ? SEPARATORS : ['']).flatMap((gap) =>
        letters.map((letter) => gap + letter),
      );
      return spellings.flatMap((spelling) => endings.map((ending) => spelling + ending));
    },
    [''],
  );
}

function addKeywords(): void {
  for (const entry of document.querySelectorAll<HTMLElement>(
    '#red-ui-palette-substation [data-palette-type]',
  )) {
    const { paletteType = '', paletteLabel = '' } = entry.dataset;
    if (paletteType.startsWith('subflow:') || paletteLabel.includes('\n')) continue;
    entry.dataset.paletteLabel = [paletteLabel, ...spellingsOf(paletteLabel), ...KEYWORDS].join('\n');
  }
}

/** For our nodes that are in the palette, and those that come after. */
export function helpPaletteSearch(): void {
  addKeywords();
  RED.events.on('registry:node-type-added', addKeywords);
}
