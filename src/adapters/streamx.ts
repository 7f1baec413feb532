// streamx, which tar-stream, gulp and hypercore use. It always destroys itself and emits `'close'`.

import { isObject } from '../core/check.js';
import { isFunction } from '../core/functions.js';
import type { PauseControl } from '../queue/backpressure.js';
import type { Subscription, Untyped } from './adapter.js';
import { stateOf } from './node-stream.js';
import { StreamAdapter, StreamPausing, withEndingGuard, type StreamStatus } from './stream.js';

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

export class StreamxPausing extends StreamPausing<StreamxAdapter> {
  /** streamx does not say whether it is in object mode, and its chunks are usually bytes. */
  override highWaterMark(names: readonly PropertyKey[]): number | undefined {
    return names.includes('data') ? 16 : undefined;
  }

  override control(subscription: Subscription): PauseControl {
    return withEndingGuard(super.control(subscription), subscription, this.adapter);
  }

  protected override isPaused(): boolean | undefined {
    const { isPaused } = this.source.constructor as unknown as Untyped;
    return isFunction(isPaused) ? isPaused(this.source) === true : undefined;
  }

  protected override hasEnded(): boolean {
    return this.source.destroyed === true || this.source._readableState?.ended === true;
  }

  /** This avoids `read()`, which returns nothing once the stream is being destroyed. */
  protected emitBuffered(): void {
    const state = this.source._readableState;
    while (state?.buffered && state.shift) this.emit('data', state.shift());
  }
}
