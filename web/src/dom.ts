// Elements are made only here, from nodes and strings, so users' text is never read as markup.

export type Child = Node | string | false | undefined;
type Heading = string | { numbers: string };
type Attributes = Record<string, string | number | boolean | undefined>;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  return replace(element, children);
}

export function replace<E extends Element>(element: E, children: Child[]): E {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  children: Child[] | string = [],
) {
  return fill(document.createElement(tag), attributes, typeof children === "string" ? [children] : children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  children: Child[] = [],
) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(text: string, onClick: () => void, attributes: Attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", onClick);
  return element;
}

export function checkbox(text: string, isChecked: boolean, onChange: (isChecked: boolean) => void) {
  const input = html("input", { type: "checkbox", checked: isChecked });
  input.addEventListener("change", () => onChange(input.checked));
  return html("label", { class: "check" }, [input, text]);
}

/** A labelled menu. `onChange` gets the place of the option. */
export function menu(text: string, options: string[], chosen: number, onChange: (place: number) => void) {
  const select = html(
    "select",
    { "aria-label": text },
    options.map((option) => html("option", {}, option)),
  );
  select.selectedIndex = chosen;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return { select, label: html("label", { class: "field" }, [html("span", {}, text), select]) };
}

/** Each heading is a text, or the text over a column of numbers. */
export function table(headings: Heading[], rows: Child[][]) {
  const style = (column: number) => ({ class: typeof headings[column] === "object" && "number" });
  const head = headings.map((text, column) =>
    html("th", { scope: "col", ...style(column) }, typeof text === "string" ? text : text.numbers),
  );
  const body = rows.map((row) =>
    html(
      "tr",
      {},
      row.map((cell, column) => html("td", style(column), [cell])),
    ),
  );
  return html("table", {}, [html("thead", {}, [html("tr", {}, head)]), html("tbody", {}, body)]);
}

const MOST_PRINTED = 1000;
for (const [trigger, action] of [
  ["beforeprint", "unfold"],
  ["afterprint", "fold"],
] as const) {
  addEventListener(trigger, () => {
    for (const frame of document.querySelectorAll(".long")) frame.dispatchEvent(new Event(action));
  });
}

/** A table that shows its first rows, and more on request or on paper. */
export function longTable<T>(headings: Heading[], items: T[], cells: (item: T) => Child[], first = 8) {
  const frame = html("div", { class: "long" });
  const folded = items.length <= first + 2 ? items.length : first;
  const show = (count: number) => {
    const left = items.length - count;
    const more = () => {
      show(count + 200);
      frame.focus();
    };
    replace(frame, [
      table(headings, items.slice(0, count).map(cells)),
      left > 0 &&
        button(left > 200 ? `Show 200 more of ${left}` : `Show the other ${left}`, more, { class: "more" }),
    ]);
  };
  frame.tabIndex = -1;
  show(folded);
  frame.addEventListener("unfold", () => show(Math.min(items.length, MOST_PRINTED)));
  frame.addEventListener("fold", () => show(folded));
  return frame;
}
