// readable-stream 2 and 3, which through2, duplexify and many other packages use. These streams do
// not record their `'close'` or their error, and version 2 emits no `'close'` after a normal end.

import type { PauseControl } from '../queue/backpressure.js';
import type { Plan } from './adapter.js';
import {
  hasStreamEnded,
  NodeStreamAdapter,
  nodeStreamPausing,
  stateOf,
  type NodeStream,
  type StreamState,
} from './node-stream.js';
import type { StreamPausing, StreamStatus } from './stream.js';

export function isLegacyStream(stream: NodeStream): boolean {
  const state = stateOf(stream);
  return !!state && !('closeEmitted' in state);
}

export class LegacyStreamAdapter extends NodeStreamAdapter {
  /** In version 2, `destroy(error)` ends both sides, and only `errorEmitted` shows the failure. */
  protected override status(plan: Plan): StreamStatus {
    const isBroken = this.isDestroyed() && this.source._writableState?.errorEmitted === true;
    return { ...super.status(plan), isBroken };
  }

  protected override emitsClose(): boolean {
    return stateOf(this.source)?.emitClose === true;
  }

  protected override hasClosed(): boolean | undefined {
    return this.isDestroyed() ? undefined : false;
  }

  /** through2 has its own `destroy`, which sets its own flag. */
  override isDestroyed(): boolean {
    return super.isDestroyed() || this.source._destroyed === true;
  }

  /** Version 2 emits the error of `destroy(error)` a tick after its `'close'`. */
  protected override mayStillFail(): boolean {
    return this.isDestroyed();
  }
}

/** The states of the streams in which we have added one to `awaitDrain`. */
const awaitingOurDrain = /* @__PURE__ */ new WeakSet<StreamState>();

/**
 * In these streams, `pipe` restarts the flow without a `'resume'` event once every destination has
 * drained. So our pause is counted as one more destination that has to drain.
 */
function countingAsDrain(control: PauseControl, state: StreamState | undefined): PauseControl {
  if (typeof state?.awaitDrain !== 'number') return control;
  const count = (step: number): void => {
    state.awaitDrain = Math.max((state.awaitDrain ?? 0) + step, 0);
  };
  return {
    ...control,
    // A pause that `pipe` made does not count, because `pipe` is about to undo it.
    isPaused: () =>
      control.isPaused?.() === true && (awaitingOurDrain.has(state) || !state.awaitDrain),
    pause() {
      // A `resume()` in version 2 resets the count.
      if (!awaitingOurDrain.has(state) || !state.awaitDrain) count(1);
      awaitingOurDrain.add(state);
      return control.pause();
    },
    resume() {
      if (awaitingOurDrain.delete(state)) count(-1);
      return control.resume();
    },
  };
}

export function legacyStreamPausing(adapter: LegacyStreamAdapter): StreamPausing {
  const { source } = adapter;
  // Version 2 emits nothing when it is destroyed. If it has received all its items by then, it
  // still emits `'end'` when it is resumed.
  const hasEnded = (): boolean => {
    const state = source._readableState;
    return state?.ended ? state.endEmitted === true : hasStreamEnded(adapter);
  };
  const pausing = nodeStreamPausing(adapter, hasEnded);
  return {
    ...pausing,
    control: (subscription) =>
      countingAsDrain(pausing.control(subscription), source._readableState),
  };
}
