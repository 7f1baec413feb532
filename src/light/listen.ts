import type { Attached, Detach, Plan } from '../adapters/adapter.js';
import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Event, EventCallback } from '../events/event.js';
import { passes } from '../events/filter.js';
import { emittedMessage, forEachEvent, type PlanOptions } from '../events/names.js';
import type { LightSubscription } from './subscription.js';

/** The options of `iterate` and `once`, after they have been checked. */
export interface ListenOptions extends PlanOptions {
  readonly filter?: EventCallback | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Starts `subscription`, and adds the listeners that `plan` asks for. */
export function listen(
  plan: Plan,
  subscription: LightSubscription<Event>,
  filter?: EventCallback,
): void {
  const fail = (error: unknown): void => {
    subscription.end({ error });
  };

  const listenerFor = (event: PropertyKey, isEnding: boolean): Callable => {
    if (!isEnding && !filter) {
      return (...args) => {
        subscription.push({ event, args });
      };
    }
    return (...args) => {
      if (subscription.hasEnded) return;
      const item = { event, args };
      const isFatal = plan.throwOn.includes(event);
      // If the filter throws on a `throwOn` event, the source's error is the one that is reported.
      if (plan.names.includes(event) && (!filter || passes(filter, item, isFatal ? noop : fail))) {
        subscription.push({ event, args: item.args });
      }
      if (isFatal) fail(args[0] ?? new Error(emittedMessage(event)));
      if (!isEnding || (subscription.hasEnded as boolean)) return;
      subscription.lastEvent = { event, args };
      subscription.end();
    };
  };

  subscription.start();
  forEachEvent(plan, (name, isEnding, isDefault) => {
    if (subscription.hasEnded) return;
    // Some sources throw for an event that they do not have. The user did not ask for this one.
    const onError = isDefault ? noop : fail;
    const own = (detach: Detach): void => {
      subscription.onClose(
        isDefault
          ? () => {
              guard(detach, noop);
            }
          : detach,
      );
    };
    let attached: Attached;
    try {
      attached = plan.adapter.attach(name, listenerFor(name, isEnding));
    } catch (error) {
      if (isDefault) return;
      subscription.end();
      throw error;
    }
    if (isFunction(attached)) own(attached);
    else attached.then(own, onError);
  });
}
