import type { Loop, Untyped } from '../adapters/adapter.js';
import type { StreamxAdapter } from '../adapters/streamx.js';
import { isFunction } from '../core/functions.js';
import type { Brake } from '../queue/backpressure.js';
import { flushingFirst } from './flush-first.js';
import { StreamHold } from './stream.js';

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
