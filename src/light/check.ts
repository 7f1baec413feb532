import { checkOptions, type Rules } from '../core/check.js';

/** The end of each message that refuses something which the main entry may accept. */
export const ADVICE = ' For more than "emitloop/light" offers, import from "emitloop".';

export function checkLightOptions(options: unknown, rules: Rules): void {
  checkOptions(options, rules, 'options', ADVICE);
}
