/** As long as a double click takes, and about as long as it takes to see that something moved. */
const SHIELDED_MS = 400;

/**
 * For a moment after a click, and after a button has come under a pointer at rest, a small clear
 * shield under the pointer takes the clicks. They were aimed at what was there before.
 */
export function shieldClicks(): void {
  const shield = Object.assign(document.createElement('div'), { className: 'click-shield' });
  let lowering: number | undefined;
  let pointer: PointerEvent | undefined;
  let pointedAt: Element | null = null;

  function raise({ clientX, clientY }: MouseEvent, parent: Element): void {
    Object.assign(shield.style, { left: `${clientX}px`, top: `${clientY}px` });
    parent.append(shield);
    clearTimeout(lowering);
    lowering = setTimeout(() => shield.remove(), SHIELDED_MS);
  }

  // The focus stays where it is.
  shield.addEventListener('mousedown', (event) => event.preventDefault());
  addEventListener('pointermove', (event) => (pointer = event));
  addEventListener(
    'click',
    (event) => {
      // A click by the keyboard has no detail.
      if (event.detail > 0 && closest(event, 'button, a')) raise(event, document.body);
    },
    { capture: true },
  );
  addEventListener('pointerover', (event) => {
    if (event.target === shield || event.pointerType !== 'mouse') return;
    const button = closest(event, 'button');
    const isAtRest = event.clientX === pointer?.clientX && event.clientY === pointer.clientY;
    // While a dialog is open, nothing outside it takes clicks.
    if (button && button !== pointedAt && isAtRest)
      raise(event, button.closest('dialog') ?? document.body);
    pointedAt = button;
  });
}

function closest({ target }: Event, selector: string): Element | null {
  return target instanceof Element ? target.closest(selector) : null;
}
