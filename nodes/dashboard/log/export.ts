import { localCsv, saveFile } from '../../editor/common/save-file';
import type { LogQuestion, LogRow } from '../../screen/protocol';
import type { Link } from '../common/link';
import { say, timeText } from '../common/texts';
import { cellsOf, headings } from './table';

/** Few enough that Node-RED is never busy for long with one answer. */
const ROWS_AT_ONCE = 5000;

function lineOf(row: LogRow): (string | null)[] {
  const severities: Record<string, string> = {
    alarm: say('alarm', 'авария'),
    warning: say('warning', 'предупреждение'),
    info: say('info', 'информация'),
  };
  const severity = severities[row.severity ?? ''] ?? row.severity;
  return [...cellsOf(row), row.point, severity, timeText(row.seenAt ?? row.time, 23)];
}

/** Saves all that fits the question, the oldest first. It saves nothing once `goesOn` has said no. */
export async function exportCsv(
  link: Link,
  question: LogQuestion,
  goesOn: (count: number) => boolean,
): Promise<void> {
  const rows: LogRow[] = [];
  const filter = { ...question.filter, limit: ROWS_AT_ONCE };
  for (let isFull = true; isFull;) {
    const page = await link.ask('query', { ...question, filter, before: rows.at(-1)?.key });
    rows.push(...page.rows);
    if (!goesOn(rows.length)) return;
    isFull = page.rows.length === ROWS_AT_ONCE;
  }
  const more = [say('Point', 'Точка'), say('Severity', 'Важность'), say('Time received', 'Время получения')];
  const name = `events-${timeText(rows[0]?.time ?? 'none', 10)}.csv`;
  saveFile(name, localCsv([[...headings(), ...more], ...rows.reverse().map(lineOf)]));
}
