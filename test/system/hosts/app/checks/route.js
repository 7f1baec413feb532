/* global AsyncLocalStorage, EdgeRuntime */
import { runChecks } from '../../checks.js';

export const runtime = 'edge';

export const GET = async () =>
  Response.json({ host: EdgeRuntime, ...(await runChecks(AsyncLocalStorage)) });
