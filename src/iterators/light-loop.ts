import { LOOP, type AnyLoop } from '../core/brand.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { Scope } from '../core/scope.js';
import { Queue } from '../queue/queue.js';

/** A loop is opened only once, so that repeated calls of `from(loop)` add no work to each event. */
const opened = /* @__PURE__ */ new WeakMap<AnyLoop, Driver<unknown>>();

/**
 * Reads a loop of `emitloop/light`. The items stay in the loop's own buffer, so the loop can still
 * be read directly. The queue only learns when they arrive, and so acts as it does for `iterate`.
 */
export function openLoop(loop: AnyLoop): Driver<unknown> {
  let driver = opened.get(loop);
  if (driver) return driver;
  const [source, select = (item: unknown) => item] = loop[LOOP];
  const { buffer, onChange } = source;
  const scope = new Scope();
  scope.onClose((exit) => scope.isReleased || source.close(exit));
  scope.onRelease((exit) => source.cancel(exit));
  const queue = new Queue(
    scope,
    { maxBuffered: Infinity },
    {
      get size() {
        return buffer.size;
      },
      shift: () => select(buffer.shift()),
      push: noop,
      clear: noop,
    },
  );
  source.onChange = () => {
    onChange?.();
    queue.endedBy = source.lastEvent;
    if (source.hasEnded) queue.end('done', source.failure);
    else queue.push(undefined);
  };
  source.onChange();
  opened.set(loop, (driver = new Driver(queue, scope, source.signal, queue)));
  return driver;
}
