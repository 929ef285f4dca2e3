import type { Model } from '../../device/model';
import { markup } from '../../reports/html';
import { datedFileName, pageOf, row, type Printout } from '../../reports/page';
import { Wording } from '../../reports/wording';
import { label, type Language } from '../../support/label';
import { isRecord } from '../../support/typed-values';
import { VERDICTS, type Capture } from './capture';

const WORDS = {
  title: label('Check of assumptions', 'Проверка допущений'),
  contradicted: label('Contradicted', 'Опровергнуто'),
  confirmed: label('Confirmed', 'Подтверждено'),
  open: label(
    'Still open: the device holds nothing that shows it',
    'Не проверено: в устройстве нет нужных данных',
  ),
  needs: label('Needs', 'Нужно:'),
  failed: label('Could not be read', 'Не удалось прочитать'),
  byHand: label(
    'The other assumptions must be tried by hand. The commissioning checklist says how.',
    'Остальные допущения проверяются вручную, по списку проверок при наладке.',
  ),
};

/** @param capture with its findings in that language */
export function checkPage(
  model: Model,
  { capture, findings, readings }: Capture,
  language: Language,
): Printout {
  const say = new Wording(language);
  const sections = VERDICTS.map((verdict) => {
    const rows = findings
      .filter((finding) => finding.verdict === verdict)
      .map(({ id, assumption, detail }) =>
        row(id, assumption, verdict === 'open' && detail ? `${say.text(WORDS.needs)} ${detail}` : detail),
      );
    const table = markup`<table class="sheet"><col style="width: 24%"><col style="width: 44%">${rows}</table>`;
    return [markup`<h2>${say.text(WORDS[verdict])}: ${rows.length}</h2>`, rows.length > 0 && table];
  });
  const failed = Object.entries(readings).flatMap(([step, reading]) =>
    isRecord(reading) && typeof reading.error === 'string' ? `${step} (${reading.error})` : [],
  );
  const html = pageOf(say, {
    title: say.text(WORDS.title),
    subject: say.text(model.title),
    details: [say.device(model.title, capture), say.zonedTime(capture.recordedAt)],
    isSimulated: capture.transport === 'simulator',
    body: [
      failed.length > 0 && markup`<p><b>${say.text(WORDS.failed)}: ${failed.join(', ')}.</b></p>`,
      sections,
      markup`<p>${say.text(WORDS.byHand)}</p>`,
    ],
  });
  return { html, filename: datedFileName(`${model.id}-${capture.unit}_check`, capture.recordedAt, html) };
}
