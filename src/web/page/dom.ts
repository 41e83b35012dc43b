import { type Content, html } from "../../report/markup.js";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** The one place where the page takes markup. Whatever is not `Markup` stays text. */
export function fill(element: Element, content: Content): void {
  element.innerHTML = html`${content}`.text;
}
