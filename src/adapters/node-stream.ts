import type { Loop, Attached, Plan, Untyped } from './adapter.js';
import { isFunction, noop, hasMethods, type Callable } from '../core/functions.js';
import type { Brake } from '../queue/backpressure.js';
import { flushingFirst, StreamHold, StreamAdapter, type Progress } from './stream.js';
// Node's streams, HTTP/2 and readable-stream 4. `legacy-stream.ts` has what differs in 2 and 3.

import { isObject } from '../core/check.js';

/** The parts of a stream's state that `stream.finished` reads too. No public property has them all. */
export interface StreamState {
  objectMode?: boolean;
  autoDestroy?: boolean;
  emitClose?: boolean;
  closeEmitted?: boolean;
  ended?: boolean;
  endEmitted?: boolean;
  errorEmitted?: boolean;
  ending?: boolean;
  finished?: boolean;
  flowing?: boolean | null;
  length?: number;
  pipesCount?: number;
  awaitDrain?: number;
}

export interface NodeStream extends Untyped {
  _readableState?: StreamState;
  _writableState?: StreamState;
}

export const stateOf = (stream: NodeStream): StreamState | undefined =>
  stream._readableState ?? stream._writableState;

/** HTTP's outgoing messages are streams with no state object, but they have `writableFinished`. */
export const isNodeStream = (source: NodeStream): boolean =>
  isFunction(source.pipe) &&
  (!!stateOf(source) ||
    ('writableFinished' in source && hasMethods(source, ['write', 'end', 'destroy'])));

/** A socket turns `emitClose` off, and emits the event itself once its handle has closed. */
const isSocket = (stream: NodeStream): boolean =>
  'remoteAddress' in stream && hasMethods(stream, ['connect', 'setNoDelay', 'setKeepAlive']);

/** An HTTP/2 stream turns `autoDestroy` off, and destroys itself when both peers are done. */
const isHttp2 = (stream: unknown): stream is NodeStream =>
  isObject(stream) && 'rstCode' in stream && 'sentHeaders' in stream && 'session' in stream;

/** The request or response of an HTTP/2 server emits `'close'` by hand, when its `stream` does. */
const isHttp2Message = (message: NodeStream): message is NodeStream & { stream: NodeStream } =>
  'setTimeout' in message && 'socket' in message && isHttp2(message.stream);

/** An HTTP request whose client leaves counts as aborted until it has been read, though all of it came. */
export const isAbortedWhole = (message: NodeStream): boolean =>
  'httpVersion' in message && message.aborted === true && message.complete === true;

const BASE_CLASS = /^(Readable|Writable|Duplex|Transform|PassThrough)$/;

export class NodeStreamAdapter extends StreamAdapter<NodeStream> {
  readonly #state = stateOf(this.source);
  #wasCustomised = false;

  override attach(name: PropertyKey, listener: Callable): Attached {
    const isOfAbort = name === 'error' || name === 'aborted';
    return super.attach(
      name,
      isOfAbort ? (...args) => this.#isMended() || listener(...args) : listener,
    );
  }

  override watchEnding(loop: Loop, plan: Plan = loop.plan): void {
    super.watchEnding(loop, plan);
    // A listener from `once` is gone by the time that ours is called.
    this.#wasCustomised = this.#state?.emitClose === false && this.#isCustomised();
  }

  protected progress(plan: Plan): Progress {
    const stream = this.source;
    const { _readableState: readable, _writableState: writable } = stream;
    const isRead = !readable || readable.endEmitted === true;
    const isDestroyed = this.isDestroyed();
    return {
      isRead,
      isWritten: Boolean(writable ? writable.finished : (readable ?? stream.writableFinished)),
      isDestroyed,
      willClose: this.emitsClose() && (isDestroyed || this.#closesItself(isRead, plan)),
      error: this.#isMended() ? undefined : stream.errored,
      isDrained: !!readable?.ended && readable.length === 0 && stream.aborted !== true,
    };
  }

  isDestroyed(): boolean {
    return this.source.destroyed === true;
  }

  protected emitsClose(): boolean {
    return this.#state?.emitClose !== false || isSocket(this.source);
  }

  /** `emitClose` is mostly turned off for that, but only code of someone's own can emit it. */
  protected override mayEmitClose(): boolean {
    return this.#state?.emitClose === false && (this.#wasCustomised || this.#isCustomised());
  }

  protected hasClosed({ names, doneOn }: Plan): boolean | undefined {
    const { source } = this;
    const wantsEvent = names.includes('close') || doneOn.includes('close');
    if (isHttp2Message(source) && source.stream.destroyed) {
      // A response gives up its socket as it closes. A request can still be read after it has.
      if (!this.#state) return source.socket === undefined;
      if (wantsEvent && !source.destroyed) return undefined;
    }
    const hasClosed = Boolean(this.#state ? this.#state.closeEmitted : source.closed);
    // A socket's state says so too early, which matters to a loop that wants the event.
    return hasClosed && wantsEvent && isSocket(source) ? undefined : hasClosed;
  }

  /** Only our pause made it an abort, and the loop that paused has since had it emit `'end'`. */
  #isMended(): boolean {
    return isAbortedWhole(this.source) && this.source.readableEnded === true;
  }

  /** Whether someone's code runs when it ends: a subclass, a hook, or a listener besides ours. */
  #isCustomised(): boolean {
    const { source } = this;
    return (
      !BASE_CLASS.test(source.constructor.name) ||
      Object.keys(source).some((key) => /^_?(destroy|final|flush)$/.test(key)) ||
      this.count('end') > 1 ||
      this.count('finish') > 1
    );
  }

  #closesItself(isRead: boolean, { names }: Plan): boolean {
    const { _writableState: writable, allowHalfOpen } = this.source;
    if (!this.#state) return true;
    if (isHttp2(this.source) || isHttp2Message(this.source)) {
      return names.includes('close') || (isRead && !!writable?.ending);
    }
    return (
      !!this.#state.autoDestroy && isRead && (!writable || !!writable.ending || !allowHalfOpen)
    );
  }
}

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
