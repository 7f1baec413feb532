import { Clock } from '../core/clock.js';
import { Driver } from '../core/driver.js';
import { ClosedError, listEvents, TimeoutError } from '../core/errors.js';
import { Owner, URGENT } from '../core/owner.js';
import { bindContext } from '../core/schedule.js';
import { callSite, placeAt } from '../core/stack.js';
import { take } from '../operators/take.js';
import { keepIf, Transform } from '../operators/transform.js';
import type { Event } from './event.js';
import { Listening, type Request } from './listen.js';

export interface Wait {
  readonly filter?: ((item: Event) => unknown) | undefined;
  readonly timeout?: number | undefined;
}

/** The run time of `once`. */
export function firstEvent(request: Request, { filter, timeout = Infinity }: Wait): Promise<Event> {
  const { names } = request.plan;
  const site = callSite();
  const listening = new Listening(request);
  const owner = new Owner();
  const all = owner.own(listening.driver);
  const events = filter ? new Transform<Event, Event>(all, bindContext(filter), keepIf) : all;
  // Polled on the spot, so that the listeners go inside the very `emit` that matches, and a later
  // error is not ours to hide.
  const { signal } = request.intake;
  const first = new Driver({ ...take(events, owner, 1), isPlain: true }, owner, signal);

  return new Promise((resolve, reject) => {
    const clock = new Clock(() => {
      reject(placeAt(new TimeoutError(timeout, 'timeout', names), site));
      void first.cancel(URGENT);
    });
    clock.set(timeout);
    owner.onRelease(clock.stop);
    first.next().then(({ done, value }) => {
      void first.cancel();
      if (!done) {
        resolve(value);
        return;
      }
      const message = `The source ended before ${listEvents(names) || 'the event'} came.`;
      reject(placeAt(new ClosedError(message, { event: listening.lastEvent }), site));
    }, reject);
  });
}
