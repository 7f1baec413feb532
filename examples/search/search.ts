// A search box. It asks when the typing pauses, and a slow old answer never replaces a newer one.
import { iterate, type WorkContext } from 'emitloop';

const input = document.querySelector('input');
const output = document.querySelector('output');
if (!input || !output) throw new Error('The page lacks an element.');

// A failure is an answer too: thrown, it would end the loop and leave the box dead.
async function search(query: string, { signal }: WorkContext) {
  try {
    const response = await fetch(`words.txt?q=${encodeURIComponent(query)}`, { signal });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    const words = (await response.text()).split('\n');
    return words.filter((word) => word.startsWith(query)).join(' ');
  } catch (error) {
    return `The search failed. ${error}`;
  }
}

const answers = iterate(input, 'input')
  .debounce(200)
  .mapLatest((_, context) => search(input.value, context));
for await (const answer of answers) output.textContent = answer;
