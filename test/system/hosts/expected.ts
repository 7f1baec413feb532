/** What `runChecks` gives on a host with no async context. */
export const expected = {
  loop: [['knock', 'ring'], 0],
  abort: ['enough', 0],
  light: [['knock', 'ring'], 'ring', true, 'enough', [1], 0],
  timeout: 'ERR_EMITLOOP_TIMEOUT',
  streams: ['a', 'b', 'c'],
  long: [2999],
  batch: [[1, 2]],
  retry: [2, 4, 6],
  rate: [true, true, true],
  pool: [1, 2, 3],
};

export const expectedWithContext = { ...expected, contexts: ['reader', 'a', 'b', 'c'] };
