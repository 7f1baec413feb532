// A drag is a loop inside a loop. One abort takes away the listeners of both.
import { iterate, once } from 'emitloop';

const [box, button, output] = ['div', 'button', 'output'].map((tag) =>
  document.querySelector<HTMLElement>(tag),
);
if (!box || !button || !output) throw new Error('The page lacks an element.');

const stopper = new AbortController();
const { signal } = stopper;
once(button, 'click').then(() => stopper.abort());

// `preventDefault()` keeps the drag from selecting text. In the loop's body it would be too late.
const presses = iterate(box, 'pointerdown', {
  signal,
  onEmit: ({ args }) => args[0].preventDefault(),
});

try {
  for await (const press of presses.payloads()) {
    const [dx, dy] = [press.pageX - box.offsetLeft, press.pageY - box.offsetTop];
    const moves = iterate(document, 'pointermove', {
      doneOn: ['pointerup', 'pointercancel'],
      signal,
    });
    for await (const move of moves.payloads()) {
      box.style.left = `${move.pageX - dx}px`;
      box.style.top = `${move.pageY - dy}px`;
    }
  }
} catch (error) {
  if (error !== signal.reason) throw error;
  output.textContent = 'Stopped.';
}
