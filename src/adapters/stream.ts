// What every family of stream has in common. The loop ends as `stream.finished` would.

import { nextTurn } from '../core/host.js';
import { valveOf } from '../intake/valve.js';
import { prematureClose } from '../pulled/premature-close.js';
import type { Loop, Plan, Untyped } from './adapter.js';
import { EmitterAdapter } from './emitter.js';

/** What a stream's state says, in the same terms for every family. */
export interface Progress {
  /** It has emitted `'end'`, or has no reading side. */
  readonly isRead: boolean;
  /** It has emitted `'finish'`, or has no writing side. */
  readonly isWritten: boolean;
  readonly isDestroyed: boolean;
  /** A `'close'` is on the way, and an error may yet come before it. */
  readonly willClose: boolean;
  readonly error: unknown;
}

const READING: readonly PropertyKey[] = ['data', 'end', 'readable'];

export abstract class StreamAdapter<Stream extends Untyped> extends EmitterAdapter<Stream> {
  override get isPausedUnasked(): boolean {
    return Boolean(this.source._readableState);
  }

  /** `paused` is what the loop pauses: this stream, or something that reads it. */
  override flush(paused: object = this.source): void {
    const { hasPaused, owed } = valveOf(paused);
    // What the user's own pause holds back, a plain listener would not have got either.
    if (hasPaused && (owed.size > 0 || this.isPaused() !== true)) this.emitBuffered();
  }

  override get endsItself(): boolean {
    return true;
  }

  /** `plan` is another than the loop's if the stream is only the input of the loop's source. */
  override watchEnding(loop: Loop, plan: Plan = loop.plan): void {
    const { names, doneOn, throwOn } = plan;
    // A loop that only reads does not wait for a half-open duplex to be ended: its body may do that.
    const onlyReads =
      this.isPausedUnasked && doneOn.length === 0 && names.every((name) => READING.includes(name));
    const expectsClose = doneOn.includes('close');
    // Older streams keep no record of their error.
    let heardError: unknown;

    const check = (hasClosed: boolean): void => {
      const progress = this.progress(plan);
      if (!hasClosed && progress.willClose) return;
      const error = progress.error ?? (progress.isDestroyed ? heardError : undefined);
      const isComplete = progress.isRead && (onlyReads || progress.isWritten);
      if (!error && !isComplete && !hasClosed && !progress.isDestroyed) return;
      // An error that the user listens for as data or as the end is not thrown as well.
      const isQuiet = error
        ? !throwOn.includes('error') && (expectsClose || doneOn.includes('error'))
        : isComplete || expectsClose;
      if (isQuiet) loop.end();
      else loop.fail(error ?? prematureClose());
    };

    const checkInTime = (hasClosed: boolean): void => {
      if (!this.mayStillFail()) check(hasClosed);
      else void nextTurn().then(check.bind(undefined, hasClosed));
    };

    loop.watch(this, 'close', () => {
      checkInTime(true);
    });
    for (const name of doneOn.length === 0 ? ['end', 'finish'] : []) {
      loop.watch(this, name, () => {
        checkInTime(false);
      });
    }
    const hearsErrors = [...names, ...doneOn, ...throwOn].includes('error');
    // Readline passes its input's errors on, and throws them if it has no listener.
    if (plan === loop.plan && (hearsErrors || !expectsClose)) {
      loop.watch(this, 'error', (error) => {
        heardError = error;
        // Our listener keeps `emit` from throwing it, so with no other listener it would vanish.
        if (!hearsErrors && this.#isOnlyErrorListener()) loop.fail(error);
        else check(false);
      });
    }

    const hasClosed = this.hasClosed(plan);
    check(hasClosed === true);
    if (hasClosed !== undefined) return;
    // If its `'close'` is still to come, it comes in this turn of the event loop or early in the next.
    void nextTurn()
      .then(nextTurn)
      .then(() => {
        check(true);
      });
  }

  protected abstract progress(plan: Plan): Progress;
  /** Whether `'close'` has been emitted; `undefined` if it is destroyed and cannot say. */
  protected abstract hasClosed(plan: Plan): boolean | undefined;
  /** Emits as `'data'` what the stream holds, also if it has been destroyed. */
  protected abstract emitBuffered(): void;

  /** Whether an error may come a moment after its `'end'` or `'close'`. */
  protected mayStillFail(): boolean {
    return false;
  }

  protected emitData(chunk: unknown): void {
    (this.source as unknown as { emit(name: string, chunk: unknown): void }).emit('data', chunk);
  }

  #isOnlyErrorListener(): boolean {
    return (
      (this.source as unknown as { listenerCount(name: string): number }).listenerCount('error') <=
      1
    );
  }
}
