import type { Loop, Plan } from './adapter.js';
import {
  type StreamState,
  NodeStreamHold,
  NodeStreamAdapter,
  stateOf,
  type NodeStream,
} from './node-stream.js';
import type { Brake } from '../queue/backpressure.js';
// readable-stream 2 and 3, under through2, duplexify and many more. They keep no record of their
// `'close'` or their error, and version 2 emits no `'close'` when it ends well.

import type { Progress } from './stream.js';

export function isLegacyStream(stream: NodeStream): boolean {
  const state = stateOf(stream);
  return !!state && !('closeEmitted' in state);
}

export class LegacyStreamAdapter extends NodeStreamAdapter {
  /** `destroy(error)` ends both sides in version 2, and only this flag tells that from a good end. */
  protected override progress(plan: Plan): Progress {
    const isBroken = this.isDestroyed() && this.source._writableState?.errorEmitted === true;
    return { ...super.progress(plan), isBroken };
  }

  protected override emitsClose(): boolean {
    return stateOf(this.source)?.emitClose === true;
  }

  protected override hasClosed(): boolean | undefined {
    return this.isDestroyed() ? undefined : false;
  }

  /** through2 has a `destroy` and a flag of its own. */
  override isDestroyed(): boolean {
    return super.isDestroyed() || this.source._destroyed === true;
  }

  /** Version 2 emits the error of `destroy(error)` a tick after its `'close'`. */
  protected override mayStillFail(): boolean {
    return this.isDestroyed();
  }
}

/** The streams whose count of awaited drains we have raised. */
const raised = /* @__PURE__ */ new WeakSet<StreamState>();

/** readable-stream 2 and 3. */
export class LegacyStreamHold extends NodeStreamHold {
  /**
   * Their `pipe` flows again with no `'resume'` event, once every destination has drained. So our
   * pause counts as one more destination.
   */
  override brake(loop: Loop): Brake {
    const brake = super.brake(loop);
    const state = this.source._readableState;
    if (typeof state?.awaitDrain !== 'number') return brake;
    const count = (step: number): void => {
      state.awaitDrain = Math.max((state.awaitDrain ?? 0) + step, 0);
    };
    return {
      ...brake,
      // While `pipe` has it paused, it is about to flow again.
      isPaused: () => brake.isPaused?.() === true && (raised.has(state) || !state.awaitDrain),
      pause() {
        // A `resume()` in version 2 resets the count.
        if (!raised.has(state) || !state.awaitDrain) count(1);
        raised.add(state);
        return brake.pause();
      },
      resume() {
        if (raised.delete(state)) count(-1);
        return brake.resume();
      },
    };
  }

  /** Version 2 is destroyed in silence. With all its items in, it still ends if it is resumed. */
  protected override hasEnded(): boolean {
    const state = this.source._readableState;
    return state?.ended ? state.endEmitted === true : super.hasEnded();
  }
}
