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
  for await (const { args } of presses) {
    const [dx, dy] = [args[0].pageX - box.offsetLeft, args[0].pageY - box.offsetTop];
    const moves = iterate(document, 'pointermove', {
      doneOn: ['pointerup', 'pointercancel'],
      signal,
    });
    for await (const { args } of moves) {
      box.style.left = `${args[0].pageX - dx}px`;
      box.style.top = `${args[0].pageY - dy}px`;
    }
  }
} catch (error) {
  if (error !== signal.reason) throw error;
  output.textContent = 'Stopped.';
}
