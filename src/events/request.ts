import { refuse } from '../core/check.js';
import { holdFor } from '../holding/choose.js';
import { isPausable } from '../queue/backpressure.js';
import { resolveIntake, type IntakeOptions, type Pausable } from '../queue/options.js';
import type { Event } from './event.js';
import type { Request } from './queued-subscription.js';
import { resolvePlan, type PlanOptions } from './plan.js';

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
