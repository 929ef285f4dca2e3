/** An element whose text stays text, whoever wrote it. */
export function element(tag: string, className = '', text = ''): JQuery {
  return $(document.createElement(tag)).addClass(className).text(text);
}

export function icon(name: string): JQuery {
  return element('i', `fa fa-${name}`).attr('aria-hidden', 'true');
}

export function button(iconName: string, text: string, onClick: () => void): JQuery {
  const control = element('button', 'red-ui-button').attr('type', 'button').on('click', onClick);
  setButton(control, iconName, text);
  return control;
}

export function setButton(control: JQuery, iconName: string, text: string): void {
  control.empty().append(icon(iconName), element('span', 'substation-button-text', text));
}

/** A button that shows only its icon. */
export function iconButton(iconName: string, title: string, onClick: () => void): JQuery {
  const control = button(iconName, '', onClick).attr('aria-label', title);
  RED.popover.tooltip(control, title);
  return control;
}
