// What every printed document has: the styles, the heading and the place to sign.
import { label } from '../support/label';
import { markup, Markup, type Content } from './html';
import type { Wording } from './wording';

export interface Printout {
  /** A whole page, which refers to nothing outside itself. */
  html: string;
  /** Safe on any file system. */
  filename: string;
}

export interface Page {
  readonly title: string;
  readonly subject: string;
  /** The device is not a real one. */
  readonly isSimulated: boolean;
  readonly body: Content;
}

const WORDS = {
  simulated: label('Simulated device', 'Имитируемое устройство'),
  signatures: [label('Name', 'Ф. И. О.'), label('Signature', 'Подпись'), label('Date', 'Дата')],
};

// The picture's height is limited, so that a fault report fits on one A4 or Letter page.
const STYLE = new Markup(`
@page { margin: 12mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt Arial, sans-serif } }
html { background: #fff; color: #111; font: 9pt/1.25 Arial, Helvetica, sans-serif; print-color-adjust: exact }
body { max-width: 186mm; margin: 0 auto; overflow-wrap: break-word }
@media screen { body { padding: 4mm } }
header { display: flex; flex-wrap: wrap; gap: 1mm 4mm; align-items: baseline; border-bottom: 2px solid; padding-bottom: 1mm }
h1 { font-size: 15pt; margin: 0 }
header p { font-size: 12pt; margin: 0; flex: 1 }
header strong { border: 1px solid; padding: 0 1.5mm }
h2 { font-size: 10pt; margin: 2.5mm 0 0.5mm; break-after: avoid }
p { margin: 1mm 0 }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ddd; padding: 0.4mm 1.5mm; text-align: left; vertical-align: top }
th { font-weight: normal; color: #444 }
thead th { border-color: #111 }
tr, tbody { break-inside: avoid }
small { color: #444; font-size: 8pt }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(75mm, 1fr)); gap: 0 6mm }
.columns th { white-space: nowrap }
.numbers td, .numbers thead th + th { text-align: right }
.sheet { table-layout: fixed; margin-top: 2mm }
.names { width: 34% }
.group th { background: #eee; color: #111; font-weight: bold }
.differs > * { background: #fff2bf; color: #111 }
.differs .changed, .chosen > * { font-weight: bold; color: #111 }
figure { margin: 1mm 0 0; break-inside: avoid }
figure svg { display: block; width: 100%; max-height: var(--room) }
footer { display: flex; gap: 6mm; margin-top: 8mm; break-inside: avoid }
footer small { flex: 1; border-top: 1px solid #111 }
`);

/** Even if text were to get through as HTML, it could run nothing and fetch nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

export function pageOf(say: Wording, { title, subject, isSimulated, body }: Page): string {
  return markup`<!doctype html>
<html lang="${say.language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: ${subject}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subject}</p>${isSimulated && markup`<strong>${say.text(WORDS.simulated)}</strong>`}</header>
${body}
<footer>${WORDS.signatures.map((words) => markup`<small>${say.text(words)}</small>`)}</footer>
</body>
</html>
`.source;
}

export const row = (heading: Content, ...cells: readonly Content[]): Markup =>
  markup`<tr><th>${heading}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;

export const headRow = (headings: readonly Content[]): Markup =>
  markup`<thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>\n`;
