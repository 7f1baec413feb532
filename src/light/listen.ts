import type { Attached, Plan } from '../adapters/adapter.js';
import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Event, EventCallback } from '../events/event.js';
import { emittedMessage, forEachEvent, type PlanOptions } from '../events/names.js';
import type { LightSubscription } from './subscription.js';

/** The options of `iterate` and `once`, after they have been checked. */
export interface ListenOptions extends PlanOptions {
  readonly filter?: EventCallback | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Says whether to deliver an event. `isFatal` is set for a `throwOn` event. */
type Test = (item: Event, isFatal: boolean) => boolean;

/** Starts `subscription`, and adds the listeners that `plan` asks for. */
export function listen(plan: Plan, subscription: LightSubscription<Event>, keeps?: Test): void {
  subscription.start();
  forEachEvent(plan, (event, isEnding, isDefault) => {
    if (subscription.hasEnded) return;
    const listener: Callable = (...args) => {
      if (subscription.hasEnded) return;
      const item = { event, args };
      const isFatal = isEnding && plan.throwOn.includes(event);
      const isWanted = !isEnding || plan.names.includes(event);
      if (isWanted && (!keeps || keeps(item, isFatal))) subscription.push(item);
      if (isFatal) subscription.fail(args[0] ?? new Error(emittedMessage(event)));
      else if (isEnding) subscription.end(undefined, undefined, item);
    };
    try {
      own(subscription, plan.adapter.attach(event, listener), isDefault);
    } catch (error) {
      // Some sources throw for an event that they do not have. The user did not ask for this one.
      if (isDefault) return;
      subscription.end();
      throw error;
    }
  });
}

/** Registers the removal of a listener. The errors of a default listener are ignored. */
function own(
  subscription: LightSubscription<Event>,
  attached: Attached,
  isDefault?: boolean,
): void {
  if (isFunction(attached)) {
    subscription.onClose(isDefault ? guard.bind(undefined, attached, noop) : attached);
    return;
  }
  attached.then(
    (detach) => {
      own(subscription, detach, isDefault);
    },
    (error: unknown) => {
      if (!isDefault) subscription.fail(error);
    },
  );
}
