// minipass, which npm's tar and glob use. It emits its buffered items from inside `resume()`, even
// if nobody listens. It is listened to as a plain emitter, so only its pausing differs.

import { hasMethods, type Callable } from '../core/functions.js';
import { sharedPauseOf } from '../queue/backpressure.js';
import { emitterControl, whileConsumed, type Pausing, type Untyped } from './adapter.js';

export const isMinipass = (source: Untyped): boolean =>
  typeof source.bufferLength === 'number' &&
  typeof source.flowing === 'boolean' &&
  hasMethods(source, ['read', 'write', 'pipe', 'collect', 'concat']);

/** minipass keeps its destinations under the key `pipes`, which is a symbol in newer versions. */
const isConsumed = (source: Untyped): boolean =>
  (source.listenerCount as Callable)('data') !== 0 ||
  Reflect.ownKeys(source).some(
    (key) => String(key).includes('pipes') && (source[key] as unknown[] | undefined)?.length,
  );

export const minipassPausing = (source: Untyped): Pausing => ({
  control: (subscription) =>
    whileConsumed(
      // A stream that nobody has started counts as paused.
      emitterControl(source, subscription, () => !source.flowing),
      () => isConsumed(source),
    ),
  flush() {
    if (sharedPauseOf(source).resumers.size === 0) return;
    // The length is read first, because reading makes an endless source write more.
    for (let left = source.bufferLength as number; left > 0;) {
      const chunk = (source.read as Callable)() as { length: number } | null;
      if (chunk === null) return;
      left -= source.objectMode ? 1 : chunk.length;
    }
  },
});
