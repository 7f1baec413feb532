import type { Untyped } from '../adapters/adapter.js';
import type { StreamAdapter } from '../adapters/stream.js';
import type { Callable } from '../core/functions.js';
import { valveOf } from '../queue/valve.js';
import { Hold } from './hold.js';

/** What every family of stream has in common. */
export abstract class StreamHold<
  Family extends StreamAdapter<Untyped> = StreamAdapter<Untyped>,
> extends Hold<Family> {
  override get isPausedUnasked(): boolean {
    return Boolean(this.source._readableState);
  }

  /** `paused` is what the loop pauses: this stream, or something that reads it. */
  override flush(paused: object = this.source): void {
    // What is read with no listener is lost, and so is what is taken from someone who reads by hand.
    if (
      this.isHeldBack(paused) &&
      this.adapter.count('data') > 0 &&
      this.adapter.count('readable') === 0
    ) {
      this.emitBuffered();
    }
  }

  /** Emits as `'data'` what the stream holds, also if it has been destroyed. */
  protected abstract emitBuffered(): void;

  protected emit(...args: [name: 'data', chunk: unknown] | [name: 'end']): void {
    (this.source.emit as Callable)(...args);
  }

  /** What the user's own pause holds back, a plain listener would not have got either. */
  protected isHeldBack(paused: object): boolean {
    const { hasPaused, owed } = valveOf(paused);
    return hasPaused && (owed.size > 0 || this.isPaused() !== true);
  }
}
