import { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import { LEAVING, Owner } from '../core/owner.js';
import { END, isItem, WAIT, type Polled } from '../core/reader.js';
import { Task } from '../core/schedule.js';
import { Newest } from './newest.js';
import { isSkip, type Callback, type Decide } from './transform.js';

/** Items of a merged flow after which its sources that work by promises get their chance. */
const RUN = 16;

/** Reads a flow to its answer, and goes on straight from each promise that the callback returns. */
class Consumer<Item, Answer> {
  readonly outcome = new Newest<Answer>();
  readonly #source: Driver<Item>;
  readonly #owner: Owner;
  readonly #callback: Callback<Item>;
  readonly #decide: Decide<Item, Answer>;
  readonly #task = new Task(() => {
    if (this.#awaited === WAIT) this.run();
  });
  // Negative if there is no limit.
  readonly #run: number;
  #count = 0;
  // The item whose callback has yet to settle.
  #awaited: Item | typeof WAIT = WAIT;

  constructor(
    source: Driver<Item>,
    owner: Owner,
    callback: Callback<Item>,
    decide: Decide<Item, Answer>,
  ) {
    this.#source = source;
    this.#owner = owner;
    this.#callback = callback;
    this.#decide = decide;
    this.#run = source.traits.isMerged ? RUN : -1;
  }

  run(): void {
    if (this.#owner.isReleased) return;
    const source = this.#source;
    const callback = this.#callback;
    const { wake } = this.#task;
    try {
      for (let left = this.#run; left !== 0; left--) {
        const item: Polled<Item> = source.poll(wake);
        if (!isItem(item)) {
          if (item === END) this.outcome.end();
          return;
        }
        const result = callback(item, this.#count++);
        if (isThenable(result)) {
          this.#awaited = item;
          Promise.resolve(result).then(this.#resume, this.#fail);
          return;
        }
        if (!this.#goesOn(result, item)) return;
      }
      wake();
    } catch (error) {
      this.#fail(error);
    }
  }

  #goesOn(result: unknown, item: Item): boolean {
    const answer = this.#decide(result, item);
    if (isSkip(answer)) return true;
    this.#owner.release(LEAVING);
    if (isItem(answer)) this.outcome.put(answer);
    this.outcome.end();
    return false;
  }

  readonly #resume = (result: unknown): void => {
    const item = this.#awaited as Item;
    this.#awaited = WAIT;
    if (this.#goesOn(result, item)) this.run();
  };

  readonly #fail = (error: unknown): void => {
    this.outcome.end({ error });
  };
}

/** The first output of `decide`, or `otherwise` if there is none. The flow is then released. */
export async function consume<Item, Answer>(
  source: Driver<Item>,
  callback: Callback<Item>,
  decide: Decide<Item, Answer>,
  otherwise: Answer,
): Promise<Answer> {
  const owner = new Owner();
  const consumer = new Consumer(owner.own(source), owner, callback, decide);
  const { signal } = source.traits;
  const answers = new Driver(consumer.outcome, owner, { signal, isPlain: true });
  const first = answers.next();
  consumer.run();
  const { done, value } = await first;
  await answers.cancel();
  return done ? otherwise : value;
}
