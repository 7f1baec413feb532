// A parser with callbacks, as a loop. Its error comes after the values that it had parsed.
import { JSONParser } from '@streamparser/json';
import { subscribe } from 'emitloop';

const chunks = ['[{"id": 1}, {"i', 'd": 2}, {"id": oops}]'];

const values = subscribe<unknown>(({ push, close, fail }) => {
  const parser = new JSONParser({ paths: ['$.*'], keepStack: false });
  parser.onValue = ({ value }) => push(value);
  parser.onError = fail;
  parser.onEnd = close;
  const timer = setInterval(() => {
    const chunk = chunks.shift();
    if (chunk === undefined) parser.end();
    else parser.write(chunk);
  }, 10);
  return () => clearInterval(timer);
});

try {
  for await (const value of values) console.log(value);
} catch (error) {
  console.log(String(error));
}
