// The same worker, with the package loaded outside any request, where workerd refuses a timer.
import * as library from 'emitloop';

globalThis.library = library;

export { default } from './worker.js';
