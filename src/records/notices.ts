// What a follower tells beside its records.
import { label } from '../support/label';

export const GAP_LABELS = {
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
  storage: label(
    'No stored position is known to be this device’s, so earlier records are skipped',
    'Неизвестно, какая из сохранённых позиций относится к этому устройству; прежние записи пропущены',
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
