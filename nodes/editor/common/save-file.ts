import { button, smallButton } from './dom';

/** Milliseconds for which the browser may still be reading the file. */
const KEPT_FOR = 60_000;

export function saveFile(name: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_FOR);
}

/** A double click on it saves once. */
export function saveButton(text: string, title: string, save: () => void): JQuery {
  return smallButton(button('download', text, () => undefined))
    .attr('title', title || null)
    .on('click', ({ detail = 0 }) => {
      if (detail < 2) save();
    });
}
