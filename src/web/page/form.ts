import { alternativeFor, choicesOf, jsonSchema, type SchemaNode } from "../../job/describe.js";
import { parseValue } from "../../job/job-file.js";
import { type Content, html } from "../../report/markup.js";

export type Table = Record<string, unknown>;

const isTable = (value: unknown): value is Table => typeof value === "object" && value !== null;
const holdsTables = (node: SchemaNode): boolean =>
  Boolean(node.oneOf || node.type === "object" || node.items?.type === "object");
const shown = (value: unknown): string =>
  value === undefined ? "" : typeof value === "string" ? value : JSON.stringify(value);

function field(path: readonly string[], node: SchemaNode, value: unknown, kinds?: readonly unknown[]): Content {
  const choices = kinds ?? (node.type === "boolean" ? [true, false] : choicesOf(node));
  const about = node.description?.replaceAll("`", "");
  const common = html`name="${path.join(".")}" data-path="${JSON.stringify(path)}" data-type="${node.type}" title="${about}"`;
  const control = choices
    ? html`<select ${common}><option value="">${node.default === undefined ? "" : `(${shown(node.default)})`}</option>${choices.map((choice) => html`<option ${choice === value && "selected"}>${shown(choice)}</option>`)}</select>`
    : html`<input ${common} value="${shown(value)}" placeholder="${shown(node.default)}" autocomplete="off" spellcheck="false">`;
  return html`<label>${path.at(-1)}${control}</label>`;
}

function section(path: readonly string[], schema: SchemaNode, value: unknown): Content {
  const inner = schema.items ?? (schema.additionalProperties || undefined);
  if (inner)
    return Object.entries(isTable(value) ? value : {}).map(([name, entry]) => section([...path, name], inner, entry));
  const table = isTable(value) ? value : {};
  const entries = Object.entries(alternativeFor(schema, table).properties ?? {}).filter(([key]) => key !== "version");
  const kindsOf = (key: string): unknown[] | undefined =>
    key === "kind" || key === "method"
      ? schema.oneOf?.flatMap((option) => choicesOf(option.properties?.[key]) ?? [])
      : undefined;
  const fields = entries
    .filter(([, node]) => !holdsTables(node))
    .map(([key, node]) => field([...path, key], node, table[key], kindsOf(key)));
  const present =
    path.length > 0 &&
    html`<label>use this table<input type="checkbox" name="${path.join(".")}" data-path="${JSON.stringify(path)}" ${isTable(value) && "checked"}></label>`;
  return [
    fields.length > 0 &&
      html`<details data-name="${path.join(".")}" ${isTable(value) && "open"}><summary>${path.join(".") || "job"}</summary>${present}${(isTable(value) || path.length === 0) && fields}</details>`,
    entries.filter(([, node]) => holdsTables(node)).map(([key, node]) => section([...path, key], node, table[key])),
  ];
}

/** A control for every key that the schema allows in this job. */
export const formOf = (job: Table): Content => section([], jsonSchema(), job);

/** Makes in the job the change that was made to a control. */
export function applyControl(job: Table, control: HTMLInputElement | HTMLSelectElement): void {
  const path: string[] = JSON.parse(control.dataset.path ?? "[]");
  const key = path.pop() ?? "";
  let table = job;
  for (const name of path) {
    if (!Object.hasOwn(table, name)) table[name] = {};
    table = table[name] as Table;
  }
  const isSwitch = control instanceof HTMLInputElement && control.type === "checkbox";
  if (isSwitch ? !control.checked : control.value.trim() === "") {
    if (Array.isArray(table)) table.splice(Number(key), 1);
    else delete table[key];
  } else
    table[key] = isSwitch ? {} : control.dataset.type === "string" ? control.value : parseValue(control.value.trim());
}
