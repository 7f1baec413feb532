import type { Loop, Untyped } from './adapter.js';
import { isFunction } from '../core/functions.js';
import type { Brake } from '../queue/backpressure.js';
import { flushingFirst, StreamHold, StreamAdapter, type Progress } from './stream.js';
// streamx, under tar-stream, gulp and hypercore. It always destroys itself, and always emits `'close'`.

import { isObject } from '../core/check.js';
import { stateOf } from './node-stream.js';

interface State {
  /** It has emitted `'end'` or `'finish'`. */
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

/** What `destroy()` records when it is given no error. It is never emitted. */
const isPlaceholder = (error: State['error'] | undefined): boolean =>
  error?.code === 'STREAM_DESTROYED' || error?.message === 'Stream was destroyed';

export class StreamxAdapter extends StreamAdapter<Streamx> {
  protected progress(): Progress {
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

export class StreamxHold extends StreamHold<StreamxAdapter> {
  /** It has no object mode to tell by, and its chunks are mostly bytes. */
  override highWaterMark(names: readonly PropertyKey[]): number | undefined {
    return names.includes('data') ? 16 : undefined;
  }

  override brake(loop: Loop): Brake {
    return flushingFirst(super.brake(loop), loop, this.adapter);
  }

  protected override isPaused(): boolean | undefined {
    const { isPaused } = this.source.constructor as unknown as Untyped;
    return isFunction(isPaused) ? isPaused(this.source) === true : undefined;
  }

  protected override hasEnded(): boolean {
    return this.source.destroyed === true || this.source._readableState?.ended === true;
  }

  /** Not by `read()`, which gives nothing once the stream is being destroyed. */
  protected emitBuffered(): void {
    const state = this.source._readableState;
    while (state?.buffered && state.shift) this.emit('data', state.shift());
  }
}
