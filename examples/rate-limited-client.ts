// A client that stays within an API's limit, and tries again only what is worth trying again.
import { mapConcurrent } from 'emitloop';
import { serve } from './loopback.js';

// The API takes 5 requests in any half second, and fails once on item 7.
const [LIMIT, WINDOW] = [5, 500];
const arrivals: number[] = [];
const statuses = new Map<number, number>();
await using api = await serve(({ url }, response) => {
  const count = arrivals.push(performance.now());
  const isTooSoon = count > LIMIT && arrivals[count - 1] - arrivals[count - 1 - LIMIT] < WINDOW;
  const status = isTooSoon
    ? 429
    : url === '/7' && !statuses.has(503)
      ? 503
      : url === '/13'
        ? 404
        : 200;
  statuses.set(status, (statuses.get(status) ?? 0) + 1);
  response.writeHead(status, { 'retry-after': '1' }).end(`item ${url}`);
});

class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly retryAfter: number,
  ) {
    super(`HTTP ${status}`);
  }
}

async function get(id: number, { signal }: { signal: AbortSignal }) {
  const response = await fetch(`${api.url}/${id}`, { signal });
  const body = await response.text();
  if (response.ok) return body;
  throw new HttpError(response.status, Number(response.headers.get('retry-after')) || 1);
}

const ids = Array.from({ length: 15 }, (_, id) => id);
const outcomes = mapConcurrent(ids, get, {
  concurrency: 5,
  // The server times arrivals and we time starts, so leave room for the network.
  rate: { limit: LIMIT, interval: WINDOW + 400 },
  timeout: 5000,
  retries: 3,
  retryIf: (error) => !(error instanceof HttpError) || error.status === 429 || error.status >= 500,
  retryDelay: (attempt, error) =>
    error instanceof HttpError ? error.retryAfter * 1000 : 100 * 2 ** attempt,
  errors: 'yield',
});
for await (const outcome of outcomes) {
  console.log(
    outcome.status === 'fulfilled' ? outcome.value : `${outcome.item}: ${outcome.reason}`,
  );
}
console.log('the API answered', JSON.stringify(Object.fromEntries(statuses)));
