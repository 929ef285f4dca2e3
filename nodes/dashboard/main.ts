// The code that the plugin serves. A stub runs it again when the package has been updated.
import alarms from './alarms';
import { markRaw } from './common/vue';
import { TAB } from './common/widget';
import log from './log';
import overview from './overview';
import { simulate, switchgear } from './simulate';

/** The build writes it in. */
declare const STYLES: string;
declare const substationWidgets: Record<string, object> & { stop?: () => void };

const STYLE_ID = 'substation-styles';

substationWidgets.stop?.();
substationWidgets.stop = () => TAB.stop();
document.getElementById(STYLE_ID)?.remove();
document.head.append(Object.assign(document.createElement('style'), { id: STYLE_ID, textContent: STYLES }));
for (const [name, widget] of Object.entries({ overview, alarms, log, simulate, switchgear }))
  substationWidgets[name] = markRaw(widget);
