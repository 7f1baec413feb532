import { isFunction } from '../core/functions.js';
import type { Queue } from '../intake/queue.js';
import type { Untyped } from './attach.js';

/** The parts of a stream's state that `stream.finished` reads too. No public property has them all. */
interface StreamState {
  objectMode?: boolean;
  autoDestroy?: boolean;
  emitClose?: boolean;
  closeEmitted?: boolean;
  endEmitted?: boolean;
  ending?: boolean;
  finished?: boolean;
}

export interface NodeStream extends Untyped {
  _readableState?: StreamState;
  _writableState?: StreamState;
  input?: NodeStream;
}

/** The events that a loop was asked about. */
export interface Plan {
  readonly names: readonly PropertyKey[];
  readonly doneOn: readonly PropertyKey[];
  readonly throwOn: readonly PropertyKey[];
}

type Listen = (target: Untyped, name: string, listener: () => void) => void;

/** HTTP's outgoing messages are streams with no state object, but they have `writableFinished`. */
export const isStream = (source: NodeStream): boolean =>
  isFunction(source.pipe) &&
  (!!(source._readableState ?? source._writableState) || 'writableFinished' in source);

export const isReadline = (source: NodeStream): boolean =>
  isFunction(source.question) && 'terminal' in source;

/** Ends `queue` when a Node stream or a readline interface is over, or now if it already is. */
export function watchEnding(
  source: NodeStream,
  queue: Queue<unknown>,
  { names, doneOn, throwOn }: Plan,
  listen: Listen,
): void {
  let stream = source;
  if (isReadline(source)) {
    const done = (): void => {
      queue.end('done');
    };
    if (source.closed) done();
    listen(source, 'close', done);
    // Readline never closes if its input is destroyed, or had ended before it was made.
    stream = source.input ?? {};
    names = [];
  }
  if (!isStream(stream)) return;

  const { _readableState: readable, _writableState: writable } = stream;
  const state = readable ?? writable;
  // A socket turns `emitClose` off, and then emits the event itself.
  const emitsClose = state?.emitClose !== false || 'remoteAddress' in stream;
  // A loop that only reads does not wait for a half-open duplex to be ended: its body may do that.
  const onlyReads =
    readable &&
    doneOn.length === 0 &&
    names.every((name) => name === 'data' || name === 'end' || name === 'readable');
  const expectsClose = doneOn.includes('close');

  const check = (isClosed?: unknown): void => {
    const isRead = !readable || readable.endEmitted;
    const isWritten = writable ? writable.finished : !!(readable ?? stream.writableFinished);
    const closesItself =
      !state ||
      (state.autoDestroy && isRead && (!writable || writable.ending || !stream.allowHalfOpen));
    // Its `close` is on the way, and an error may yet come before it.
    if (!isClosed && emitsClose && (stream.destroyed || closesItself)) return;

    const error = stream.errored;
    const isComplete = isRead && (onlyReads || isWritten);
    if (!error && !isComplete && !isClosed && !stream.destroyed) return;
    // An error that the user listens for as data or as the end is not thrown as well.
    const isQuiet = error
      ? !throwOn.includes('error') && (expectsClose || doneOn.includes('error'))
      : isComplete || expectsClose;
    if (isQuiet) {
      queue.end('done');
    } else {
      queue.fail(
        error ??
          Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' }),
      );
    }
  };

  listen(stream, 'close', () => {
    check(true);
  });
  const signs = doneOn.length === 0 ? ['end', 'finish'] : [];
  for (const name of expectsClose || stream !== source ? signs : [...signs, 'error']) {
    listen(stream, name, () => {
      check();
    });
  }
  check(state ? state.closeEmitted : stream.closed);
}
