/** @type {Record<string, (id: string, hint: string) => string>} */
const CONTROLS = {
  select: (id) => `<select id="${id}"></select>`,
  text: (id, hint) => `<input type="text" id="${id}" data-i18n="[placeholder]${hint}" />`,
  number: (id, hint) =>
    `<input type="text" id="${id}" class="substation-short" /> <span class="substation-suffix" data-i18n="${hint}"></span>`,
  checkbox: (id, hint) =>
    `<input type="checkbox" id="${id}" /> <label for="${id}" data-i18n="${hint}"></label>`,
};

/**
 * A form in which each `<!-- CONTROL PROPERTY ICON [HINT] -->` is replaced by that property's row.
 * @param {string} form
 * @param {boolean} isConfigNode
 */
function withRows(form, isConfigNode) {
  return form.replace(/<!-- (\w+) (\w+) (fa-\S+)(?: (\S+))? -->/g, (comment, control, name, icon, hint) => {
    const id = `node${isConfigNode ? '-config' : ''}-input-${name}`;
    const input = CONTROLS[control]?.(id, hint ?? `hints.${name}`);
    if (!input)
      throw new Error(`${comment} names no control. Use one of ${Object.keys(CONTROLS).join(', ')}.`);
    const label = `<label for="${id}"><i class="fa ${icon}"></i> <span data-i18n="fields.${name}"></span></label>`;
    return `<div class="form-row">${label} ${input}</div>`;
  });
}

module.exports = { withRows };
