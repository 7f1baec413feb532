import { writeFileSync } from 'node:fs';
import { pagePath, renderApiPage } from './page.js';

writeFileSync(pagePath, await renderApiPage());
