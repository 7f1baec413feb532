import type { Adapter, Attached, Loop, Plan } from '../adapters/adapter.js';
import { attachShared } from '../adapters/shared-listener.js';
import { show } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import { Owner } from '../core/owner.js';
import type { Hold } from '../holding/hold.js';
import { brakeFromPair, type Brake } from '../intake/backpressure.js';
import { openIntake, type Intake } from '../intake/intake.js';
import type { IntakeSettings, Pausable } from '../intake/options.js';
import { Queue } from '../intake/queue.js';
import { EventPacking, type Event } from './event.js';
import { passes } from './filter.js';
import type { Planned } from './plan.js';

/** All that `iterate`, `once` or `emiterator` has made of its arguments. */
export interface Request extends Planned {
  readonly hold: Hold;
  readonly intake: IntakeSettings;
  readonly backpressure: boolean | Pausable;
  readonly filter?: ((item: Event) => unknown) | undefined;
  readonly onEmit?: ((item: Event) => unknown) | undefined;
  /** The message for a `throwOn` event that brings no error. */
  readonly describe?: ((name: PropertyKey) => string) | undefined;
}

/** The events that adapters watch. A loop's own listener for one must come before its watcher. */
const WATCHED: readonly PropertyKey[] = ['close', 'end', 'finish'];

/** An adapter joined to an intake: the run time of `iterate`, `once` and `emiterator`. */
export class Listening implements Loop, Intake {
  readonly driver: Driver<Event>;
  readonly plan: Plan;
  readonly source: object;
  readonly brake: Brake | undefined;
  lastEvent: PropertyKey | undefined;

  readonly #request: Request;
  readonly #packing: EventPacking;
  readonly #queue: Queue<Event>;

  constructor(request: Request) {
    const { adapter, hold, plan, intake, backpressure } = request;
    this.plan = plan;
    this.source = adapter.source;
    this.#request = request;
    this.#packing = new EventPacking(plan.names);
    this.#queue = new Queue(new Owner(), intake, this.#packing);
    if (backpressure) {
      const brake = backpressure === true ? hold.brake(this) : brakeFromPair(backpressure);
      this.brake = { ...brake, flush: this.flush.bind(this) };
    }
    this.driver = openIntake(this.#queue, intake, this);
  }

  attach(): void {
    const { names, doneOn, throwOn } = this.plan;
    const { adapter, throwsUnasked } = this.#request;
    // A source may replay its past from inside `on`. So data goes on first, and failures before the end.
    for (const name of names) {
      if (!doneOn.includes(name) && !throwOn.includes(name)) this.#listen(name, this.#pusher(name));
    }
    for (const name of throwOn) {
      if (throwsUnasked) this.watch(adapter, name, this.#ender(name));
      else this.#listen(name, this.#ender(name));
    }
    for (const name of doneOn) if (!throwOn.includes(name)) this.#listen(name, this.#ender(name));
    if (!this.#queue.hasEnded) adapter.watchEnding(this);
  }

  watch(adapter: Adapter, name: PropertyKey, listener: Callable): void {
    if (this.#queue.hasEnded) return;
    let attached: Attached;
    try {
      attached = attachShared(adapter, name, listener);
    } catch {
      // The source knows no such event.
      return;
    }
    const { owner } = this.#queue;
    if (isFunction(attached)) {
      owner.onClose(() => {
        guard(attached, noop);
      });
      return;
    }
    attached.then((detach) => {
      owner.onClose(() => {
        guard(detach, noop);
      });
    }, noop);
  }

  flush(): void {
    if (this.#queue.hasEnded) return;
    this.#queue.overfill(() => {
      this.#request.hold.flush();
    });
  }

  onClose(cleanup: () => void): void {
    this.#queue.owner.onClose(cleanup);
  }

  end(): void {
    this.flush();
    this.#queue.end('done');
  }

  fail(error: unknown): void {
    this.flush();
    this.#queue.fail(error);
  }

  #listen(name: PropertyKey, listener: Callable): void {
    const queue = this.#queue;
    if (queue.hasEnded) return;
    const { adapter } = this.#request;
    const isShared = name === 'error' || (adapter.endsItself && WATCHED.includes(name));
    const attached = isShared
      ? attachShared(adapter, name, listener)
      : adapter.attach(name, listener);
    if (isFunction(attached)) queue.owner.onClose(attached);
    else this.#awaitAttached(attached);
  }

  /** A loop that has left by then lets go at once, and did not wait: `on` may never settle. */
  #awaitAttached(attached: Promise<() => unknown>): void {
    const queue = this.#queue;
    const done = queue.readiness.expect();
    attached.then(
      (detach) => {
        queue.owner.onClose(detach);
        done();
      },
      (error: unknown) => {
        queue.fail(error);
        queue.readiness.abandon({ error });
      },
    );
  }

  #pusher(name: PropertyKey): Callable {
    const { filter, onEmit } = this.#request;
    const queue = this.#queue;
    const packing = this.#packing;
    if (!filter && !onEmit) {
      return (...args) => {
        queue.push(packing.pack(name, args));
      };
    }
    return (...args) => {
      if (queue.hasEnded) return;
      const item = { event: name, args };
      if (filter && !passes(filter, item, queue)) return;
      if (onEmit) queue.guard(() => onEmit(item));
      queue.push(packing.pack(name, item.args));
    };
  }

  #ender(name: PropertyKey): Callable {
    return (...args) => {
      const { names, throwOn } = this.plan;
      this.flush();
      if (this.#queue.hasEnded) return;
      this.lastEvent = name;
      if (names.includes(name)) this.#pusher(name)(...args);
      if (!throwOn.includes(name)) this.#queue.end('done');
      else this.#queue.fail(args[0] ?? new Error(this.#describe(name)));
    };
  }

  #describe(name: PropertyKey): string {
    return this.#request.describe?.(name) ?? `The source emitted ${show(name)}.`;
  }
}
