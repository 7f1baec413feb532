/* global jest, describe, test, afterEach */
const programs = require('./timed-programs.cjs');

afterEach(() => jest.useRealTimers());

describe.each([{}, { doNotFake: ['performance', 'Date'] }])('with %j', (config) => {
  test.each(Object.entries(programs))('%s', (_, program) => {
    jest.useFakeTimers(config);
    return program(jest.advanceTimersByTime);
  });
});
