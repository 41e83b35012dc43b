/** An array that is only an address: the host allocates it and knows its length. */
@unmanaged
export class Span<T> {
  @inline
  @operator("[]")
  get(index: i32): T {
    return load<T>(this.at(index));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: T): void {
    store<T>(this.at(index), value);
  }

  @inline
  at(index: i32): usize {
    return changetype<usize>(this) + (usize(index) << alignof<T>());
  }
}

/** Element `index` of an array of structs. @inline */
export function nth<T>(first: T, index: i32): T {
  return changetype<T>(changetype<usize>(first) + usize(index) * ((offsetof<T>() + 7) & ~7));
}
