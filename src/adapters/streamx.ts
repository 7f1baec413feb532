// streamx, which tar-stream, gulp and hypercore use. It always destroys itself and emits `'close'`.

import { isObject } from '../core/check.js';
import { isFunction, type Callable } from '../core/functions.js';
import { sourceControl, type Untyped } from './adapter.js';
import { stateOf } from './node-stream.js';
import {
  BYTES_HIGH_WATER_MARK,
  shouldFlush,
  StreamAdapter,
  withEndingGuard,
  type StreamPausing,
  type StreamStatus,
} from './stream.js';

interface State {
  /** This side has emitted its `'end'` or `'finish'`. */
  ended: boolean;
  error: (Error & { code?: string }) | null;
  buffered?: number;
  shift?(): unknown;
}

export interface Streamx extends Untyped {
  _readableState?: State | null;
  _writableState?: State | null;
}

export function isStreamx(source: Untyped): boolean {
  const state: unknown = stateOf(source);
  return isObject(state) && 'error' in state && 'ended' in state && !('objectMode' in state);
}

/**
 * Matches the error that `destroy()` records when it is passed none. That error is never emitted.
 */
const isPlaceholder = (error: State['error'] | undefined): boolean =>
  error?.code === 'STREAM_DESTROYED' || error?.message === 'Stream was destroyed';

export class StreamxAdapter extends StreamAdapter<Streamx> {
  protected status(): StreamStatus {
    const {
      _readableState: readable,
      _writableState: writable,
      destroying,
      destroyed,
    } = this.source;
    const isRead = !readable || readable.ended;
    const isWritten = !writable || writable.ended;
    const error = (readable ?? writable)?.error;
    const isDestroyed = destroying === true || destroyed === true;
    return {
      isRead,
      isWritten,
      isDestroyed,
      willClose: isDestroyed || (isRead && isWritten),
      error: isPlaceholder(error) ? undefined : error,
    };
  }

  protected hasClosed(): boolean {
    return this.source.destroyed === true;
  }
}

export function streamxPausing(adapter: StreamxAdapter): StreamPausing {
  const { source } = adapter;
  const hasEnded = (): boolean =>
    source.destroyed === true || source._readableState?.ended === true;
  const isPaused = (): boolean | undefined => {
    const { isPaused: test } = source.constructor as unknown as Untyped;
    return isFunction(test) ? test(source) === true : undefined;
  };
  return {
    pausesByDefault: !!source._readableState,
    // streamx does not say whether it is in object mode, and its chunks are usually bytes.
    dataHighWaterMark: BYTES_HIGH_WATER_MARK,
    control: (subscription) =>
      withEndingGuard(sourceControl(source, isPaused, hasEnded), subscription, adapter),
    flush(paused = source) {
      if (!shouldFlush(adapter, paused, isPaused)) return;
      const state = source._readableState;
      // This avoids `read()`, which returns nothing once the stream is being destroyed.
      while (state?.buffered && state.shift) (source.emit as Callable)('data', state.shift());
    },
  };
}
