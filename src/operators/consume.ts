import { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import { EARLY_EXIT, Scope } from '../core/scope.js';
import { END, isItem, type Failure, type DrainTarget } from '../core/reader.js';
import { Task } from '../core/task.js';
import { LatestSlot } from './latest-slot.js';
import { isSkip, type Callback, type Decide } from './transform.js';

/**
 * Reads a flow for `forEach`, `reduce`, `find` and the like. It continues directly from each
 * promise that the callback returns, with no task in between.
 */
class Consumer<Item, Answer> implements DrainTarget<Item> {
  readonly outcome = new LatestSlot<Answer>();
  readonly #source: Driver<Item>;
  readonly #scope: Scope;
  readonly #callback: Callback<Item>;
  readonly #decide: Decide<Item, Answer>;
  readonly #task = new Task(() => {
    this.read();
  });
  #phase: 'reading' | 'awaiting' | 'over' = 'reading';
  #count = 0;
  // The item whose callback has not settled yet.
  #awaited: Item | undefined;

  constructor(
    source: Driver<Item>,
    scope: Scope,
    callback: Callback<Item>,
    decide: Decide<Item, Answer>,
  ) {
    this.#source = source;
    this.#scope = scope;
    this.#callback = callback;
    this.#decide = decide;
    scope.onRelease(() => (this.#phase = 'over'));
  }

  read(): void {
    const source = this.#source;
    const { wake } = this.#task;
    if (this.#isReading()) source.drain(this);
    try {
      while (this.#isReading()) {
        const item = source.poll(wake);
        if (item === END) this.#end(undefined);
        if (!isItem(item) || !this.take(item)) return;
      }
    } catch (error) {
      this.#end({ error });
    }
  }

  take(item: Item): boolean {
    const callback = this.#callback;
    try {
      const result = callback(item, this.#count++);
      if (!isThenable(result)) return this.#canContinue(result, item);
      if (this.#isReading()) this.#phase = 'awaiting';
      this.#awaited = item;
      Promise.resolve(result).then(this.#resume, this.#fail);
    } catch (error) {
      this.#fail(error);
    }
    return false;
  }

  #isReading(): boolean {
    return this.#phase === 'reading';
  }

  #canContinue(result: unknown, item: Item): boolean {
    const answer = this.#decide(result, item);
    if (isSkip(answer)) return true;
    this.#scope.release(EARLY_EXIT);
    if (isItem(answer)) this.outcome.put(answer);
    this.#end(undefined);
    return false;
  }

  #end(failure: Failure | undefined): void {
    this.#phase = 'over';
    this.outcome.end(failure);
  }

  readonly #resume = (result: unknown): void => {
    const item = this.#awaited as Item;
    this.#awaited = undefined;
    if (this.#phase === 'over') return;
    this.#phase = 'reading';
    if (this.#canContinue(result, item)) this.read();
  };

  readonly #fail = (error: unknown): void => {
    this.#end({ error });
  };
}

/** Resolves with the first output of `decide`, or with `otherwise`, and releases the flow. */
export async function consume<Item, Answer>(
  source: Driver<Item>,
  callback: Callback<Item>,
  decide: Decide<Item, Answer>,
  otherwise: Answer,
): Promise<Answer> {
  const scope = new Scope();
  scope.refs.count(true);
  const consumer = new Consumer(scope.own(source), scope, callback, decide);
  const answers = new Driver(consumer.outcome, scope, source.signal);
  const first = answers.next();
  consumer.read();
  const { done, value } = await first;
  await answers.cancel();
  return done ? otherwise : value;
}
