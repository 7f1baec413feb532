// minipass, under npm's tar and glob. It gives its items from inside `resume()`, and to nobody if
// nobody listens.

import { type Untyped, Hold } from './adapter.js';
import { hasMethods, type Callable } from '../core/functions.js';
import { valveOf } from '../queue/backpressure.js';

export const isMinipass = (source: Untyped): boolean =>
  typeof source.bufferLength === 'number' &&
  typeof source.flowing === 'boolean' &&
  hasMethods(source, ['read', 'write', 'pipe', 'collect', 'concat']);

export class MinipassHold extends Hold {
  override flush(): void {
    const { source } = this;
    if (valveOf(source).owed.size === 0) return;
    // Counted first, since reading has an endless source write more.
    for (let left = source.bufferLength as number; left > 0;) {
      const chunk = (source.read as Callable)() as { length: number } | null;
      if (chunk === null) return;
      left -= source.objectMode ? 1 : chunk.length;
    }
  }

  /** One that nobody has started counts as paused. */
  protected override isPaused(): boolean {
    return !this.source.flowing;
  }
}
