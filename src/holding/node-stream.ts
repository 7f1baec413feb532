import type { Loop } from '../adapters/adapter.js';
import {
  isAbortedWhole,
  type NodeStream,
  type NodeStreamAdapter,
} from '../adapters/node-stream.js';
import { isFunction, noop } from '../core/functions.js';
import type { Brake } from '../queue/backpressure.js';
import { flushingFirst } from './flush-first.js';
import { StreamHold } from './stream.js';

export class NodeStreamHold extends StreamHold<NodeStreamAdapter> {
  override highWaterMark(names: readonly PropertyKey[]): number | undefined {
    const isBytes = this.source._readableState?.objectMode === false;
    return isBytes && names.includes('data') ? 16 : undefined;
  }

  override brake(loop: Loop): Brake {
    const brake = super.brake(loop);
    const isPiped = (): boolean => !!this.source._readableState?.pipesCount;
    let wasPiped = false;
    const minding: Brake = {
      ...brake,
      pause() {
        wasPiped = isPiped();
        return brake.pause();
      },
      // `unpipe` has paused it too, and its data would now flow to nobody.
      resume: () => (wasPiped && !isPiped() && this.adapter.count('data') === 0) || brake.resume(),
      watch: (recheck) => {
        // `pipe` resumes its source at each `'drain'`. This event comes before any data does.
        loop.watch(this.adapter, 'resume', recheck);
      },
    };
    return flushingFirst(minding, loop, this.adapter);
  }

  /** A stream that nobody has started counts as paused: resuming it would pour its data away. */
  protected override isPaused(): boolean | undefined {
    const { source } = this;
    if ('readableFlowing' in source) return !source.readableFlowing;
    return source._readableState?.flowing === null || super.isPaused();
  }

  /** Not `closed`, which on HTTP/2 means only that the peer has finished. */
  protected override hasEnded(): boolean {
    return this.adapter.isDestroyed() || this.source._readableState?.endEmitted === true;
  }

  protected emitBuffered(): void {
    const stream = this.source as NodeStream & { read?(): unknown };
    let hasEmitted: boolean;
    const detach = this.adapter.attach('data', () => (hasEmitted = true));
    // Counted first, since reading has an endless source make more. Writes that wait are finite.
    let left = stream._readableState?.length ?? 0;
    while (left > 0 || (!stream.destroyed && stream._writableState?.length)) {
      hasEmitted = false;
      const chunk = stream.read?.() ?? null;
      if (chunk === null) break;
      // After its `'error'`, a stream still gives what it holds, but no longer emits it.
      if (!(hasEmitted as boolean)) this.emit('data', chunk);
      left -= stream._readableState?.objectMode ? 1 : (chunk as { length: number }).length;
    }
    (isFunction(detach) ? detach : noop)();
    this.#emitWithheldEnd();
  }

  /** A stream that had all its items in would have ended but for our pause. Now it never will. */
  #emitWithheldEnd(): void {
    const state = this.source._readableState;
    if (!state?.ended || state.endEmitted || state.length) return;
    if (!(this.source.errored ? isAbortedWhole(this.source) : state.closeEmitted)) return;
    state.endEmitted = true;
    this.emit('end');
  }
}
