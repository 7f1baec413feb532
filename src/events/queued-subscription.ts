import type { Detach } from '../adapters/adapter.js';
import type { Driver } from '../core/driver.js';
import { noop, type Callable } from '../core/functions.js';
import { Scope } from '../core/scope.js';
import type { Failure } from '../core/reader.js';
import type { Hold } from '../holding/hold.js';
import { brakeFromPair, type Brake } from '../queue/backpressure.js';
import { openIntake, type Intake } from '../queue/intake.js';
import type { IntakeSettings, Pausable } from '../queue/options.js';
import { Queue } from '../queue/queue.js';
import { EventPacking, type Event } from './event.js';
import { passes } from './filter.js';
import { Subscription } from './subscription.js';
import type { Planned } from './plan.js';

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
