import { AsyncLocalStorage } from 'node:async_hooks';
import { runChecks } from './checks.js';

console.log(JSON.stringify(await runChecks(AsyncLocalStorage)));
