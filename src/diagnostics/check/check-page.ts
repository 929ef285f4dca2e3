import type { Model } from '../../device/model';
import { markup } from '../../reports/html';
import { datedFileName, headRow, pageOf, row, warning, type Printout } from '../../reports/page';
import { Wording } from '../../reports/wording';
import { label, type Language } from '../../support/label';
import { VERDICTS, type Capture } from './capture';

const WORDS = {
  title: label('Check of assumptions', 'Проверка допущений'),
  contradicted: label('Contradicted', 'Опровергнуто'),
  confirmed: label('Confirmed', 'Подтверждено'),
  open: label('Still open', 'Не проверено'),
  subject: label('Subject', 'Предмет'),
  assumption: label('Assumption', 'Допущение'),
  seen: label('What the device showed', 'Что показало устройство'),
  reason: label('Why', 'Причина'),
  byHand: label(
    'The other assumptions must be tried by hand. The commissioning checklist says how.',
    'Остальные допущения проверяются вручную, по списку проверок при наладке.',
  ),
};

/** @param capture with its findings in that language */
export function checkPage(
  model: Model,
  { capture, summary, isComplete, findings }: Capture,
  language: Language,
): Printout {
  const say = new Wording(language);
  const sections = VERDICTS.map((verdict) => {
    const rows = findings
      .filter((finding) => finding.verdict === verdict)
      .map(({ title, assumption, detail }) => row(title, assumption, detail));
    const headings = [WORDS.subject, WORDS.assumption, verdict === 'open' ? WORDS.reason : WORDS.seen];
    const head = headRow(headings.map((words) => say.text(words)));
    const table = markup`<table class="sheet"><col style="width: 22%"><col style="width: 40%">${head}${rows}</table>`;
    return rows.length > 0 && markup`<h2>${say.text(WORDS[verdict])}: ${rows.length}</h2>${table}`;
  });
  const isWell = isComplete && findings.every(({ verdict }) => verdict !== 'contradicted');
  const html = pageOf(say, {
    title: say.text(WORDS.title),
    subject: say.text(model.title),
    details: [say.device(model.title, capture), say.zonedTime(capture.recordedAt)],
    isSimulated: capture.transport === 'simulator',
    body: [
      isWell ? markup`<p><b>${summary}</b></p>` : warning(summary),
      sections,
      markup`<p>${say.text(WORDS.byHand)}</p>`,
    ],
  });
  return { html, filename: datedFileName(`${model.id}-${capture.unit}_check`, capture.recordedAt, html) };
}
