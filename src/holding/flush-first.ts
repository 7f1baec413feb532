// What our pause holds comes before the stream's ending for everyone who listens: another loop, `once`,
// another copy of the package, or a plain listener. So we hear that ending before any of them.

import type { Adapter, Loop } from '../adapters/adapter.js';
import type { Callable } from '../core/functions.js';
import type { Brake } from '../queue/backpressure.js';

/** Not `'error'`, since one more listener for that would keep it from being thrown. */
const ENDINGS = ['aborted', 'end', 'close'];

interface Lookout {
  /** Those that may pause the stream. The one that did may leave before the pause is over. */
  readonly loops: Set<Loop>;
  readonly listener: Callable;
}

const lookouts = /* @__PURE__ */ new WeakMap<object, Lookout>();

function lookoutOf(stream: object): Lookout {
  let lookout = lookouts.get(stream);
  if (!lookout) {
    const loops = new Set<Loop>();
    const listener = (): void => {
      for (const loop of loops) loop.flush();
    };
    lookouts.set(stream, (lookout = { loops, listener }));
  }
  return lookout;
}

/** The same brake, whose pause is flushed before the stream's listeners hear of its ending. */
export function flushingFirst(brake: Brake, loop: Loop, adapter: Adapter): Brake {
  const { source } = adapter;
  const { loops, listener } = lookoutOf(source);
  const call = (method: 'prependListener' | 'removeListener'): void => {
    for (const name of ENDINGS) (source[method] as Callable | undefined)?.(name, listener);
  };
  return {
    ...brake,
    pause() {
      call('removeListener');
      call('prependListener');
      return brake.pause();
    },
    resume() {
      call('removeListener');
      return brake.resume();
    },
    watch(recheck) {
      loops.add(loop);
      loop.onClose(() => void loops.delete(loop));
      brake.watch?.(recheck);
      if (!loop.plan.names.includes('error')) return;
      // A stream that lives on may have any number of errors, and must stay held back.
      loop.watch(adapter, 'error', () => {
        if (source.destroyed || source.destroying || source.errored) loop.flush();
      });
    },
  };
}
