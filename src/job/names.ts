type Camel<Key> = Key extends `${infer Head}_${infer Tail}` ? `${Head}${Capitalize<Camel<Tail>>}` : Key;

/** A job's table as the library's options, which have the same names in camel case. */
export function optionsOf<Table extends object>(table: Table): { [Key in keyof Table as Camel<Key>]: Table[Key] } {
  const camel = (key: string): string => key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  const entries = Object.entries(table).map(([key, value]) => [camel(key), value]);
  return Object.fromEntries(entries);
}
