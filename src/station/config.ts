import { label, LANGUAGES, type Language } from '../support/label';
import { Properties } from '../support/properties';

export interface StationConfig {
  name?: string;
  /** CSV or TSV text, with a row for each bay. Default: none. */
  sheet?: string;
  /** The contact that is on while the station's key is on Local. Default: none. */
  localPoint?: string;
  /** Of labels. Default: en-US. */
  language?: Language;
}

/** Throws BAD_CONFIG, but never for what the sheet says. */
export function readStationConfig(config: StationConfig): Required<StationConfig> {
  const properties = new Properties(config);
  const asText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  const point = label('a point id, or leave it blank', 'id точки или пустое поле');
  return {
    name: asText(config.name) ?? '',
    sheet: properties.read('sheet', asText, label('the text of a table', 'текст таблицы'), ''),
    localPoint: properties.optionalText('localPoint', point) ?? '',
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}
