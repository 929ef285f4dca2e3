import type { Printout } from '../../../src/reports/page';
import { saveFile } from '../../editor/common/save-file';
import { button } from '../common/button';
import { say } from '../common/texts';
import { h, type View } from '../common/vue';

/**
 * A report's buttons, and its page, which is printed from here but can run no script.
 * @param files more that can be saved: the text of its button, its name and its content
 */
export function reportView(
  { html, filename }: Printout,
  files: readonly (readonly [text: string, name: string, content: () => BlobPart])[],
  { saveText, isPageShown }: { saveText: string; isPageShown: boolean },
): View {
  const about = { about: filename };
  const page: View = (
    <iframe
      class={['ss-page', !isPageShown && 'ss-unshown']}
      title={filename}
      aria-hidden={!isPageShown}
      tabindex={isPageShown ? 0 : -1}
      sandbox="allow-same-origin allow-modals"
      srcdoc={html}
      // A frame that gets a new page adds a step to the browser's Back button.
      key={filename}
    />
  );
  const print = (): void => (page.el as HTMLIFrameElement).contentWindow?.print();
  return (
    <div>
      <div class="ss-head">
        {button(say('Print', 'Печать'), print, about)}
        {button(saveText, () => saveFile(filename, html), about)}
        {files.map(([text, name, content]) => button(text, () => saveFile(name, content()), about))}
      </div>
      {page}
    </div>
  );
}
