type Listener<T> = (value: T) => void;

/** One kind of notification, to any number of listeners, in the order in which they came. */
export class Notifier<T = void> {
  /** Each device has many notifiers, most with one listener or none, and a set is ten times their size. */
  #first: Listener<T> | undefined;
  #others: Set<Listener<T>> | undefined;

  /** Returns the function that ends the subscription. */
  listen(listener: Listener<T>): () => void {
    if (!this.#first && !this.#others) this.#first = listener;
    else if (listener !== this.#first) (this.#others ??= new Set()).add(listener);
    return () => {
      if (listener === this.#first) this.#first = undefined;
      else this.#others?.delete(listener);
    };
  }

  notify(value: T): void {
    this.#first?.(value);
    if (this.#others) for (const listener of this.#others) listener(value);
  }
}
