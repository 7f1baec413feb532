import { refuse } from '../core/check.js';
import { isThenable, noop, runningPromiseOf, type Callable } from '../core/functions.js';
import { type Event, EventPacking } from './event.js';
import { holdFor } from '../adapters/choose.js';
import { isPausable, brakeFromPair, type Brake } from '../queue/backpressure.js';
import {
  resolveIntake,
  type IntakeOptions,
  type Pausable,
  type IntakeSettings,
} from '../queue/options.js';
import { resolvePlan, type PlanOptions, type Planned } from './names.js';
import type { Detach, Hold } from '../adapters/adapter.js';
import type { Driver } from '../core/driver.js';
import { Scope } from '../core/scope.js';
import type { Failure } from '../core/reader.js';
import { openIntake, type Intake } from '../queue/open.js';
import { Queue } from '../queue/queue.js';
import { Subscription } from './subscription.js';

/** All that `iterate` or `emiterator` has made of its arguments. */
export interface Request extends Planned {
  readonly hold: Hold;
  readonly intake: IntakeSettings;
  readonly backpressure: boolean | Pausable;
  readonly filter?: ((item: Event) => unknown) | undefined;
  readonly onEmit?: ((item: Event) => unknown) | undefined;
  /** The message for a `throwOn` event that brings no error. */
  readonly describe?: ((name: PropertyKey) => string) | undefined;
}

/** An adapter joined to an intake: the run time of `iterate` and `emiterator`. */
export class QueuedSubscription extends Subscription implements Intake {
  readonly driver: Driver<Event>;
  readonly source: object;
  readonly brake: Brake | undefined;

  readonly #request: Request;
  readonly #packing: EventPacking;
  readonly #queue: Queue<Event>;

  constructor(request: Request) {
    super(request);
    const { adapter, hold, plan, intake, backpressure } = request;
    this.source = adapter.source;
    this.#request = request;
    this.#packing = new EventPacking(plan.names);
    this.#queue = new Queue(new Scope(), intake, this.#packing);
    if (backpressure) {
      const brake = backpressure === true ? hold.brake(this) : brakeFromPair(backpressure);
      this.brake = { ...brake, flush: this.flush.bind(this) };
    }
    this.driver = openIntake(this.#queue, intake, this);
  }

  flush(): void {
    if (this.#queue.hasEnded) return;
    this.#queue.overfill(() => {
      this.#request.hold.flush();
    });
  }

  onClose(cleanup: Detach): void {
    this.#queue.scope.onClose(cleanup);
  }

  protected hasEnded(): boolean {
    return this.#queue.hasEnded;
  }

  protected finish(failure?: Failure): void {
    this.#queue.end(failure ? 'error' : 'done', failure);
  }

  protected override awaitAttached(attached: Promise<Detach>): void {
    const { readiness } = this.#queue;
    super.awaitAttached(attached);
    attached.then(readiness.expect(), (error: unknown) => {
      readiness.abandon({ error });
    });
  }

  protected override describe(name: PropertyKey): string {
    return this.#request.describe?.(name) ?? super.describe(name);
  }

  protected listenerFor(name: PropertyKey): Callable {
    const { filter, onEmit } = this.#request;
    const queue = this.#queue;
    const packing = this.#packing;
    if (!filter && !onEmit) {
      return (...args) => {
        queue.push(packing.pack(name, args));
      };
    }
    // The source's own failure outranks that of a filter which was not written for it.
    const onError = this.plan.throwOn.includes(name) ? noop : queue.fail.bind(queue);
    return (...args) => {
      if (queue.hasEnded) return;
      const item = { event: name, args };
      if (filter && !passes(filter, item, onError)) return;
      if (onEmit) queue.guard(() => onEmit(item));
      queue.push(packing.pack(name, item.args));
    };
  }
}

/** The options of `iterate`, which have passed its rules, as the run time sees them. */
export interface GivenOptions extends IntakeOptions, PlanOptions {
  readonly backpressure?: boolean | Pausable | undefined;
  readonly filter?: ((item: Event) => unknown) | undefined;
  readonly onEmit?: ((item: Event) => unknown) | undefined;
}

/** Checks the source and the names, and fills in the defaults. Nothing is subscribed yet. */
export function resolveRequest(source: unknown, wanted: unknown, options: GivenOptions): Request {
  const { adapter, plan, throwsUnasked } = resolvePlan(source, wanted, options);
  const hold = holdFor(adapter);
  const { backpressure = hold.isPausedUnasked } = options;
  if (backpressure === true && !isPausable(source)) {
    refuse('backpressure', '{ pause, resume }, or true if the source has both', backpressure);
  }
  return {
    adapter,
    plan,
    throwsUnasked,
    hold,
    intake: resolveIntake(options, hold.highWaterMark(plan.names)),
    backpressure,
    filter: options.filter,
    onEmit: options.onEmit,
  };
}

/** Whether the `filter` of `iterate` keeps an event. Its failure goes to `onError`. */
export function passes(
  filter: (item: Event) => unknown,
  item: Event,
  onError: (error: unknown) => void,
): boolean {
  try {
    const answer = filter(item);
    if (!isThenable(answer)) return Boolean(answer);
    // A promise is truthy, and would keep every event.
    runningPromiseOf(answer)?.catch(noop);
    return refuse('filter', 'synchronous, unlike the method of that name', answer);
  } catch (error) {
    onError(error);
    return false;
  }
}
