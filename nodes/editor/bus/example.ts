import { language as editorLanguage } from '../common/text';
import type { FlowItem } from './draft';

/** The dashboard's, in the editor's language. */
export async function fetchExample(): Promise<FlowItem[]> {
  const [packageName = ''] = NAMESPACE.split('/');
  const folder = editorLanguage() === 'ru' ? 'ru/' : '';
  return (await $.getJSON(`library/examples/flows/${packageName}/${folder}08-dashboard`)) as FlowItem[];
}
