import { InputError } from "../errors.js";

/** Decodes a text file: UTF-8, or UTF-16 if it starts with a byte-order mark. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const text = new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(bytes);
  if (text.includes("\0")) throw new InputError(`${file} is not plain text. Save it as UTF-8, uncompressed.`);
  return text.replace(/\r\n?/g, "\n");
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

/** A finite decimal number, with an E or a Fortran D before its exponent; otherwise NaN. */
export function parseNumber(word: string): number {
  if (!DECIMAL.test(word)) return Number.NaN;
  const plain = Number(word);
  const value = Number.isNaN(plain) ? Number(word.replace(/d/i, "e")) : plain;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Users' text, cut short and safe to show in a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** Reads a text a line at a time, and knows where it is when something is wrong. */
export class Lines {
  private at = 0;
  private number = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  /** Trimmed; undefined at the end. */
  next(): string | undefined {
    if (this.at >= this.text.length) return undefined;
    const found = this.text.indexOf("\n", this.at);
    const end = found < 0 ? this.text.length : found;
    const line = this.text.slice(this.at, end).trim();
    this.at = end + 1;
    this.number++;
    return line;
  }

  nextFilled(): string | undefined {
    let line = this.next();
    while (line === "") line = this.next();
    return line;
  }

  parse(word: string, what: string): number {
    const value = parseNumber(word);
    if (Number.isNaN(value)) throw this.error(`${what} should be a number, such as 1.25, but is ${quote(word)}.`);
    return value;
  }

  error(message: string): InputError {
    return new InputError(`${this.file}, line ${Math.max(1, this.number)}: ${message}`);
  }
}
