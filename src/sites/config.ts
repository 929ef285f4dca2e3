import { label, LANGUAGES, type Language } from '../support/label';
import { Properties } from '../support/properties';

export interface SiteConfig {
  /** The site's name in topics. */
  site?: string;
  /** Of the alarm that it raises itself. Default: en-US. */
  language?: Language;
}

export interface CentreConfig {
  /** Holds a folder of record files for each site. Default: substation-files/records. */
  directory?: string;
  /** Of the alarms that it raises itself. Default: en-US. */
  language?: Language;
}

/** Throws BAD_CONFIG. */
export function readSiteConfig(config: SiteConfig): Required<SiteConfig> {
  const properties = new Properties(config);
  const wanted = label('a name without /, + or #', 'имя без символов /, + и #');
  const text = properties.text('site', wanted);
  const site = properties.read('site', () => (/[/+#\p{Cc}]/u.test(text) ? undefined : text), wanted);
  return { site, language: properties.choice('language', LANGUAGES, 'en-US') };
}

/** Throws BAD_CONFIG. */
export function readCentreConfig(config: CentreConfig): Required<CentreConfig> {
  const properties = new Properties(config);
  return {
    directory: properties.optionalText('directory', label('a folder', 'папка')) ?? 'substation-files/records',
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}
