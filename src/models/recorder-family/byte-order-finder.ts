import {
  BYTE_ORDERS,
  narrowByteOrders,
  type ByteOrder,
  type ByteOrderSample,
} from '../../registers/byte-order';
import type { RegisterImage } from '../../registers/image';

/** Gathers the evidence of one device's polls for its byte order. */
export class ByteOrderFinder {
  #possible: readonly ByteOrder[] = BYTE_ORDERS;
  #isInDoubt = false;

  /** The device may have been replaced or set up anew, so the next evidence may overturn what was found. */
  doubt(): void {
    this.#isInDoubt = true;
  }

  /** @param samples asked for only while there is something to find out */
  find(image: RegisterImage, samples: () => readonly ByteOrderSample[]): readonly ByteOrder[] {
    if (this.#isInDoubt) {
      const fresh = narrowByteOrders(BYTE_ORDERS, samples(), image);
      if (!fresh.some((order) => this.#possible.includes(order))) this.#possible = fresh;
      this.#isInDoubt = false;
    }
    if (this.#possible.length > 1) this.#possible = narrowByteOrders(this.#possible, samples(), image);
    return this.#possible;
  }
}
