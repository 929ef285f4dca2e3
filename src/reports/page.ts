// What every printed document has: the styles, the heading and the place to sign.
import { createHash } from 'node:crypto';
import { label } from '../support/label';
import { markup, Markup, type Content } from './html';
import type { Wording } from './wording';

export interface Printout {
  /** A whole page, which refers to nothing outside itself. */
  html: string;
  /** Safe on any file system. It is dated, and pages that differ get different names. */
  filename: string;
}

export interface Page {
  readonly title: string;
  readonly subject: string;
  /** Which device, and when. Like the title and the subject, they are on every printed page. */
  readonly details: readonly string[];
  /** The device is not a real one. */
  readonly isSimulated: boolean;
  readonly body: Content;
}

const WORDS = {
  simulated: label('Simulated device', 'Имитируемое устройство'),
  signatures: [label('Name', 'Ф. И. О.'), label('Signature', 'Подпись'), label('Date', 'Дата')],
};

// A browser repeats a table's head on every printed page, so the body is laid out as a table.
// The picture's height is limited, so that a fault report fits on one A4 or Letter page.
const STYLE = new Markup(`
@page { margin: 12mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt Arial, sans-serif } }
html { background: #fff; color: #111; font: 9pt/1.25 Arial, Helvetica, sans-serif; print-color-adjust: exact }
body { max-width: 186mm; margin: 0 auto; overflow-wrap: break-word }
@media screen { body { padding: 4mm } }
@media print {
  body { display: table; table-layout: fixed; width: 100% }
  header { display: table-header-group; break-inside: avoid }
  main { display: table-row-group }
}
header div { display: flex; flex-wrap: wrap; gap: 0 4mm; align-items: baseline; justify-content: space-between }
header div + div { border-bottom: 2px solid; padding-bottom: 0.5mm; margin-bottom: 1mm }
h1 { font-size: 15pt; margin: 0 }
header p { font-size: 12pt; margin: 0; flex: 1; min-width: 50mm; overflow-wrap: anywhere }
header strong { border: 1px solid; padding: 0 1.5mm }
h2 { font-size: 10pt; margin: 2.5mm 0 0.5mm; break-after: avoid }
p { margin: 1mm 0 }
.warning { border: 2px solid #b00020; padding: 1mm 2mm; font-weight: bold }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ddd; padding: 0.4mm 1.5mm; text-align: left; vertical-align: top }
th { font-weight: normal; color: #444 }
thead th { border-color: #111 }
tr, tbody { break-inside: avoid }
small { color: #444; font-size: 8pt }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(75mm, 1fr)); gap: 0 6mm }
.columns th { white-space: nowrap }
.numbers td, .numbers thead th + th { text-align: right }
.figures { font-size: 8pt; margin-bottom: 2mm }
.figures :is(th, td) { padding-inline: 1mm }
.figures.long :is(td, thead th) { overflow-wrap: normal }
.figures td { white-space: nowrap }
.figures tbody th { min-width: 28mm; color: #111 }
.sheet { table-layout: fixed; margin-top: 2mm }
.names { width: 34% }
.long tbody { break-inside: auto }
.long th, .long td, .stages .group th, .finding { overflow-wrap: anywhere }
.signals :is(th, td):not(:nth-child(2), :nth-child(6)) { white-space: nowrap }
.sheet.stages { table-layout: auto }
@media screen and (max-width: 120mm) { .stages { font-size: 7pt } }
.finding { border-left: 1mm dotted #777; margin: 1mm 0; padding: 0.3mm 2mm; break-inside: avoid }
.grave { border-left: 1mm solid #b00020 }
.group small { font-weight: normal }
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

export function pageOf(say: Wording, { title, subject, details, isSimulated, body }: Page): string {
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
<header><div><h1>${title}</h1><p>${subject}</p>${isSimulated && markup`<strong>${say.text(WORDS.simulated)}</strong>`}</div>
<div>${details.map((detail) => markup`<span>${detail}</span>`)}</div></header>
<main>
${body}
<footer>${WORDS.signatures.map((words) => markup`<small>${say.text(words)}</small>`)}</footer>
</main>
</body>
</html>
`.source;
}

/** `<name>_2026-01-31-142500-48210937.html`. The last number comes from the page's content. */
export function datedFileName(name: string, time: string, html: string): string {
  const moment = time.slice(0, 19).replace('T', '-').replaceAll(':', '');
  const digest = createHash('sha256').update(html).digest().readUInt32BE(0) % 10 ** 8;
  return `${name}_${moment}-${String(digest).padStart(8, '0')}.html`;
}

export const warning = (text: Content): Markup => markup`<p class="warning">${text}</p>\n`;

export const row = (heading: Content, ...cells: readonly Content[]): Markup =>
  markup`<tr><th>${heading}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;

export const headRow = (headings: readonly Content[]): Markup =>
  markup`<thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>\n`;
