type Listener<T> = (value: T) => void;

/** One kind of notification, to any number of listeners, in the order in which they came. */
export class Notifier<T = void> {
  #listeners: Set<Listener<T>> | undefined;

  /** Returns the function that ends the subscription. */
  listen(listener: Listener<T>): () => void {
    const listeners = (this.#listeners ??= new Set()).add(listener);
    return () => void listeners.delete(listener);
  }

  notify(value: T): void {
    if (this.#listeners) for (const listener of this.#listeners) listener(value);
  }
}
