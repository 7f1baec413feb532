import { refuse, show } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { isFunction, type Callable } from '../core/functions.js';
import { openIntake, type Intake } from '../intake/intake.js';
import type { IntakeOptions, Pausable } from '../intake/options.js';
import { Queue } from '../intake/queue.js';
import { attacherOf, type ListenerOptions, type Untyped } from '../adapters/attach.js';
import { brakeOf } from '../adapters/brake.js';
import { toList, type EndingOptions } from './names.js';
import { isReadline, isStream, watchEnding, type NodeStream } from '../adapters/node-stream.js';

export interface Event {
  event: PropertyKey;
  args: unknown[];
}

export interface ListenOptions extends IntakeOptions {
  /**
   * `true` calls the source's `pause()` and `resume()` at the water marks; or give your own pair.
   * @default true for Node's readable streams and readline, else false
   */
  backpressure?: boolean | Pausable | undefined;
  /** `capture` and `passive`, for an `EventTarget`. */
  listenerOptions?: ListenerOptions | undefined;
}

interface Hooks extends Pick<Intake<Event>, 'through'> {
  /** Hears which `doneOn` event came. */
  readonly onDone?: (name: PropertyKey) => unknown;
}

/** An unread event, other than a lone argument of the loop's first name. That is stored bare. */
class Packed {
  constructor(
    readonly event: PropertyKey,
    readonly args: unknown[],
  ) {}
}

/** The run time of `iterate`, `once` and `emiterator`. */
export function listen(
  emitter: unknown,
  wanted: unknown,
  options: ListenOptions & EndingOptions,
  hooks?: Hooks,
): Driver<Event> {
  const attach = attacherOf(emitter, options.listenerOptions);
  const source = emitter as NodeStream;
  // Defaults, and not `??`, so that `null` is refused like any other value that is no name.
  const { doneOn: givenDoneOn = [] } = options;
  const names = toList(wanted, 'names');
  const doneOn = toList(givenDoneOn, 'doneOn');
  const throwsByDefault =
    isFunction(source.removeListener) && !names.includes('error') && !doneOn.includes('error');
  const { throwOn: givenThrowOn = throwsByDefault ? 'error' : [] } = options;
  const throwOn = toList(givenThrowOn, 'throwOn');
  if (names.length + doneOn.length === 0 && options.throwOn === undefined) {
    refuse('names', 'at least one event name', wanted, RangeError);
  }

  const firstName = names[0] as PropertyKey;
  // A bare argument takes 8 bytes in a backlog, where `{ event, args }` takes about 100.
  const queue = new Queue<Event>(options, (stored) =>
    typeof stored === 'object' && stored instanceof Packed
      ? { event: stored.event, args: stored.args }
      : { event: firstName, args: [stored] },
  );
  let lastEvent: PropertyKey | undefined;

  const pusherOf = (name: PropertyKey): Callable => {
    const isFirst = name === firstName;
    return (...args) => {
      queue.push(isFirst && args.length === 1 ? args[0] : new Packed(name, args));
    };
  };
  const enderOf =
    (name: PropertyKey): Callable =>
    (...args) => {
      lastEvent = name;
      if (names.includes(name)) queue.push(new Packed(name, args));
      if (throwOn.includes(name)) {
        queue.fail(args[0] ?? new Error(`The source emitted ${show(name)}.`));
      } else {
        hooks?.onDone?.(name);
        queue.end('done');
      }
    };
  // Only these are paused unasked: elsewhere `pause` may halt other people's workers, or lose data.
  const isNodeSource = isStream(source) || isReadline(source);
  const { backpressure = isNodeSource && (isReadline(source) || !!source._readableState) } =
    options;

  return openIntake(queue, options, {
    source,
    through: hooks?.through,
    brake: backpressure ? brakeOf(source, backpressure, () => lastEvent) : undefined,
    usualHighWaterMark:
      isNodeSource && source._readableState?.objectMode === false && names.includes('data')
        ? 16
        : undefined,
    attach() {
      const all = [...names, ...doneOn, ...throwOn];
      // A source may replay its ending from inside `on`.
      for (let at = 0; at < all.length && !queue.ended; at++) {
        const name = all[at] as PropertyKey;
        const ends = all.includes(name, names.length);
        if (all.indexOf(name) === at)
          queue.defer(attach(name, ends ? enderOf(name) : pusherOf(name)));
      }
      if (isNodeSource) {
        watchEnding(
          source,
          queue,
          { names, doneOn, throwOn },
          (target: Untyped, name, listener) => {
            queue.defer(attacherOf(target)(name, listener));
          },
        );
      }
    },
  });
}
