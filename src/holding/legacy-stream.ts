import type { Loop } from '../adapters/adapter.js';
import type { StreamState } from '../adapters/node-stream.js';
import type { Brake } from '../queue/backpressure.js';
import { NodeStreamHold } from './node-stream.js';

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
