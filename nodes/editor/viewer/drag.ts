interface Drag {
  move(event: PointerEvent): void;
  end?(event: PointerEvent): void;
}

/** Follows a press of the left or middle button, or a finger, until it ends, also outside the element. */
export function onDrag(target: HTMLElement, begin: (press: PointerEvent) => Drag): void {
  target.addEventListener('pointerdown', (press) => {
    if (press.button > 1) return;
    press.stopPropagation();
    const drag = begin(press);
    const over = new AbortController();
    const options = { signal: over.signal };
    target.setPointerCapture(press.pointerId);
    target.addEventListener('pointermove', (event) => drag.move(event), options);
    target.addEventListener('pointerup', (event) => drag.end?.(event), options);
    target.addEventListener('lostpointercapture', () => over.abort(), options);
  });
}
