import { element } from '../common/dom';

export interface LargeDialog {
  readonly title: string;
  readonly width: number;
  /** Called while the content is still whole. */
  readonly onClose?: () => void;
}

/** As high as the window. What is left in it when it closes is removed. */
export function openLargeDialog(content: JQuery, { title, width, onClose }: LargeDialog): void {
  const frame = element('div', 'substation-enlarged').append(content);
  frame.dialog({
    title,
    modal: true,
    width: Math.min(width, innerWidth - 40),
    height: innerHeight - 60,
    classes: {
      'ui-dialog': 'red-ui-editor-dialog',
      'ui-dialog-titlebar-close': 'hide',
      'ui-widget-overlay': 'red-ui-editor-dialog',
    },
    buttons: [
      {
        text: RED._('common.label.close'),
        // The second click of a double click was meant for whatever was here before.
        click: ({ detail }: JQuery.ClickEvent) => (detail > 1 ? undefined : frame.dialog('close')),
      },
    ],
    close: () => {
      onClose?.();
      // Not at once: the editor's own handler has yet to see the Escape key, and fails if its target is gone.
      setTimeout(() => frame.dialog('destroy').remove());
    },
  });
}
