import {
  type Adapter,
  type Loop,
  type Untyped,
  Hold,
  type Plan,
  EmitterAdapter,
} from './adapter.js';
import type { Callable } from '../core/functions.js';
import { type Brake, valveOf } from '../queue/backpressure.js';
// What every family of stream has in common. The loop ends as `stream.finished` would.

import { areTimersFake, Timer } from '../core/timer.js';
import { afterRealTime, nextTurn } from '../core/host.js';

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
  /** It has given all that it was to give, though `'end'` may not have been emitted. */
  readonly isDrained?: boolean;
  /** It has failed, whatever `'end'` it emits. */
  readonly isBroken?: boolean;
}

/** Each event that ends a stream, and what the state says once it has come in the usual way. */
const ENDINGS = [
  ['close', 'isDestroyed'],
  ['end', 'isRead'],
  ['finish', 'isWritten'],
] as const;

const READING: readonly PropertyKey[] = ['data', 'end', 'readable'];

/**
 * Milliseconds that a finished stream has for a `'close'` of its own making. Nothing tells a class
 * that will emit one from a class that never does.
 */
const PATIENCE = 3000;

function endAfterGracePeriod(loop: Loop): void {
  const end = (): void => {
    loop.end();
  };
  const timer = new Timer(end);
  timer.set(PATIENCE);
  loop.onClose(timer.stop);
  // A test does not know of this timer, and so may never advance it.
  if (areTimersFake()) afterRealTime(PATIENCE, end);
}

export abstract class StreamAdapter<Stream extends Untyped> extends EmitterAdapter<Stream> {
  override get endsItself(): boolean {
    return true;
  }

  /** `plan` is another than the loop's if the stream is only the input of the loop's source. */
  override watchEnding(loop: Loop, plan: Plan = loop.plan): void {
    const { names, doneOn, throwOn } = plan;
    // A loop that only reads does not wait for a half-open duplex to be ended: its body may do that.
    const onlyReads =
      !!this.source._readableState &&
      doneOn.length === 0 &&
      names.every((name) => READING.includes(name));
    const expectsClose = doneOn.includes('close');
    const isOwn = plan === loop.plan;
    // What was emitted outranks the state, which knows nothing of an event that was emitted by hand.
    const seen = new Set<string>();
    let heardError: unknown;
    let wasCutOff = false;

    const check = (hasClosed: boolean): void => {
      const progress = this.progress(plan);
      if (!hasClosed && progress.willClose) return;
      const isRead =
        progress.isRead || seen.has('end') || (isOwn && hasClosed && progress.isDrained);
      const isWritten = progress.isWritten || seen.has('finish');
      const isComplete = isRead && !progress.isBroken && !wasCutOff && (onlyReads || isWritten);
      const isCut = progress.isDestroyed || (hasClosed && !isComplete);
      const error = progress.error ?? (isCut ? heardError : undefined);
      if (!error && !isComplete && !isCut) return;
      // An error that the user listens for as data or as the end is not thrown as well.
      const isQuiet = error
        ? !throwOn.includes('error') && (expectsClose || doneOn.includes('error'))
        : isComplete || expectsClose;
      const awaitsClose = !error && !hasClosed && seen.size > 0 && names.includes('close');
      if (!isQuiet) loop.fail(error ?? prematureClose());
      else if (awaitsClose && (!progress.isRead || this.mayEmitClose())) endAfterGracePeriod(loop);
      else loop.end();
    };

    for (const [name, isOnRecord] of ENDINGS) {
      loop.watch(this, name, () => {
        const hasClosed = name === 'close';
        seen.add(name);
        if (hasClosed) loop.flush();
        else if (doneOn.length > 0) return;
        const progress = this.progress(plan);
        // An `'end'` after such a `'close'` mends nothing, as on an HTTP/2 request that was cut off.
        if (hasClosed && !progress.isDestroyed) {
          wasCutOff = !(progress.isRead || progress.isDrained || seen.has('end'));
        }
        // One that was emitted by hand may come from inside another, or have more on its heels.
        if (progress[isOnRecord] && !this.mayStillFail()) check(hasClosed);
        else void nextTurn().then(check.bind(undefined, hasClosed));
      });
    }
    const hearsErrors = [...names, ...doneOn, ...throwOn].includes('error');
    // Readline passes its input's errors on, and throws them if it has no listener.
    if (isOwn && (hearsErrors || !expectsClose)) {
      loop.watch(this, 'error', (error) => {
        heardError = error;
        // Our listener keeps `emit` from throwing it, so with no other listener it would vanish.
        if (!hearsErrors && this.count('error') <= 1) loop.fail(error);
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

  /** Whether an error may come a moment after its `'end'` or `'close'`. */
  protected mayStillFail(): boolean {
    return false;
  }

  /** Whether its class may emit a `'close'` that the state does not foresee. */
  protected mayEmitClose(): boolean {
    return false;
  }

  /** How many listeners it has, ours included. */
  count(name: string): number {
    return (this.source as unknown as { listenerCount(name: string): number }).listenerCount(name);
  }
}

/** What Node reports for a stream that closes before its end. */
export const prematureClose = (): Error =>
  Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' });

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

// What our pause holds comes before the stream's ending for everyone who listens: another loop, `once`,
// another copy of the package, or a plain listener. So we hear that ending before any of them.

/** Not `'error'`, since one more listener for that would keep it from being thrown. */
const FLUSH_BEFORE = ['aborted', 'end', 'close'];

interface Lookout {
  /** Those that may pause the stream. The one that did may leave before the pause is over. */
  readonly loops: Set<Loop>;
  readonly listener: Callable;
}

const lookouts = /* @__PURE__ */ new WeakMap<object, Lookout>();

function lookoutOf(stream: object): Lookout {
  let lookout = lookouts.get(stream);
  if (!lookout) {
    const loops = new Set<Loop>();
    const listener = (): void => {
      for (const loop of loops) loop.flush();
    };
    lookouts.set(stream, (lookout = { loops, listener }));
  }
  return lookout;
}

/** The same brake, whose pause is flushed before the stream's listeners hear of its ending. */
export function flushingFirst(brake: Brake, loop: Loop, adapter: Adapter): Brake {
  const { source } = adapter;
  const { loops, listener } = lookoutOf(source);
  const call = (method: 'prependListener' | 'removeListener'): void => {
    for (const name of FLUSH_BEFORE) (source[method] as Callable | undefined)?.(name, listener);
  };
  return {
    ...brake,
    pause() {
      call('removeListener');
      call('prependListener');
      return brake.pause();
    },
    resume() {
      call('removeListener');
      return brake.resume();
    },
    watch(recheck) {
      loops.add(loop);
      loop.onClose(() => void loops.delete(loop));
      brake.watch?.(recheck);
      if (!loop.plan.names.includes('error')) return;
      // A stream that lives on may have any number of errors, and must stay held back.
      loop.watch(adapter, 'error', () => {
        if (source.destroyed || source.destroying || source.errored) loop.flush();
      });
    },
  };
}
