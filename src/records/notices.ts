import { label, type Language } from '../support/label';

const GAP_LABELS = {
  overwritten: label(
    'Records may have been overwritten before they were read',
    'Записи могли быть перезаписаны до того, как их прочитали',
  ),
  cleared: label(
    'The device’s records were cleared; unread ones may have gone with them',
    'Записи в устройстве стёрты; среди них могли быть непрочитанные',
  ),
  missing: label(
    'The device has counted more records than it shows',
    'Устройство насчитало больше записей, чем показывает',
  ),
  unreadable: label('The device does not give out this recording', 'Устройство не выдаёт эту осциллограмму'),
};

export type GapReason = keyof typeof GAP_LABELS;

export type Notice =
  /** `id` is that of the lost recording, where it is known. */
  | { type: 'gap'; reason: GapReason; id: string | null; label: string }
  | { type: 'storage'; label: string; message: string }
  | { type: 'progress'; id: string; received: number; total: number; percent: number }
  | { type: 'cancelled'; id: string };

export function gapNotice(reason: GapReason, id: string | null, language: Language): Notice {
  return { type: 'gap', reason, id, label: GAP_LABELS[reason][language] };
}
