import type { Detach, Pausing } from '../adapters/adapter.js';
import { pausingFor } from '../adapters/choose.js';
import { absorb } from '../adapters/shared-listener.js';
import { refuse } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { noop, promiseOf, type Callable } from '../core/functions.js';
import type { Failure } from '../core/reader.js';
import { Scope } from '../core/scope.js';
import { settled } from '../core/task.js';
import { controlFromPair, isPausable, type PauseControl } from '../queue/backpressure.js';
import { openQueue, type Producer } from '../queue/open.js';
import type { Pausable, QueueOptions } from '../queue/options.js';
import { Queue } from '../queue/queue.js';
import { EventBuffer, type Event, type EventCallback } from './event.js';
import { passes } from './filter.js';
import type { PlanOptions } from './names.js';
import { BaseSubscription } from './subscription.js';

/** The options of `iterate`, after they have been checked. */
interface Options extends QueueOptions, PlanOptions {
  readonly backpressure?: boolean | Pausable | undefined;
  readonly filter?: EventCallback | undefined;
  readonly onEmit?: EventCallback | undefined;
  readonly stop?: Callable | undefined;
}

/** The run time of `iterate`: a subscription that pushes its events into a queue. */
export class QueuedSubscription extends BaseSubscription implements Producer {
  readonly driver: Driver<Event>;
  readonly source: object;
  readonly control: PauseControl | undefined;
  readonly highWaterMark: number | undefined;

  readonly #pausing: Pausing;
  readonly #buffer: EventBuffer;
  readonly #queue: Queue<Event>;
  readonly #filter: EventCallback | undefined;
  readonly #onEmit: EventCallback | undefined;

  constructor(source: unknown, names: unknown, options: Options) {
    super(source, names, options);
    const { plan } = this;
    const pausing = (this.#pausing = pausingFor(plan.adapter));
    const { backpressure = pausing.pausesByDefault } = options;
    if (backpressure === true && !isPausable(source)) {
      refuse('backpressure', '{ pause, resume }, or true if the source has both', backpressure);
    }
    this.source = plan.adapter.source;
    this.highWaterMark = plan.names.includes('data') ? pausing.dataHighWaterMark : undefined;
    this.#filter = options.filter;
    this.#onEmit = options.onEmit;
    this.#buffer = new EventBuffer(plan.names);
    this.#queue = new Queue(new Scope(), options, this.#buffer);
    if (backpressure) {
      const control = backpressure === true ? pausing.control(this) : controlFromPair(backpressure);
      this.control = { ...control, flush: this.flush.bind(this) };
    }
    if (plan.adapter.onLeave) this.onClose(() => plan.adapter.onLeave?.());
    if (options.stop) this.#stopOnClose(options.stop);
    this.driver = openQueue(this.#queue, options, this);
  }

  flush(): void {
    if (this.#queue.hasEnded) return;
    this.#queue.pushUnbounded(() => {
      this.#pausing.flush?.();
    });
  }

  onClose(cleanup: Detach): void {
    this.#queue.scope.onClose(cleanup);
  }

  protected hasEnded(): boolean {
    return this.#queue.hasEnded;
  }

  protected finish(failure?: Failure): void {
    if (!failure && !this.hasEnded()) this.#queue.endedBy = this.lastEvent;
    this.#queue.end(failure ? 'error' : 'done', failure);
  }

  protected override awaitAttached(attached: Promise<Detach>): void {
    super.awaitAttached(attached);
    attached.then(this.#queue.delayReady(), (error: unknown) => {
      this.#queue.rejectReady({ error });
    });
  }

  protected listenerFor(name: PropertyKey): Callable {
    const filter = this.#filter;
    const onEmit = this.#onEmit;
    const queue = this.#queue;
    const buffer = this.#buffer;
    if (!filter && !onEmit) {
      return (...args) => {
        queue.push(buffer.pack(name, args));
      };
    }
    // If the filter throws on a `throwOn` event, the source's error is reported and not the
    // filter's.
    const onError = this.plan.throwOn.includes(name) ? noop : queue.fail.bind(queue);
    return (...args) => {
      if (queue.hasEnded) return;
      const item = { event: name, args };
      if (filter && !passes(filter, item, onError)) return;
      if (onEmit) queue.guard(() => onEmit(item));
      queue.push(buffer.pack(name, item.args));
    };
  }

  /** This is called before the queue opens, so that it also covers a loop that never starts. */
  #stopOnClose(stop: Callable): void {
    const { adapter, throwOn } = this.plan;
    const { source } = adapter;
    const queue = this.#queue;
    const absorbFailures = (): void => {
      for (const name of [...throwOn, ...adapter.defaultThrowOn]) absorb(adapter, name);
    };
    const run = (): unknown => {
      const result = stop(source);
      // `stop` may have called `removeAllListeners()`.
      absorbFailures();
      return promiseOf(result, source);
    };
    // These listeners are added before the loop's own are removed, so no failure falls in between.
    this.onClose(() => {
      if (queue.reason !== 'done') absorbFailures();
    });
    // The microtask keeps `stop` out of the source's `emit`.
    queue.scope.onCloseAfterInners(() => queue.reason === 'done' || settled.then(run));
  }
}
