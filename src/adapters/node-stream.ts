// Node's streams, HTTP/2 and readable-stream 4. `legacy-stream.ts` has what differs in 2 and 3.

import { isObject } from '../core/check.js';
import { hasMethods, isFunction, type Callable } from '../core/functions.js';
import type { Attached, Loop, Plan, Untyped } from './adapter.js';
import { StreamAdapter, type Progress } from './stream.js';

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
