import { builtInPlugins } from '../../../plugins/index.js';
import { readRules, rulesPlugin } from '../../../plugins/rules/index.js';
import { keyOf } from '../../support/engine.js';

/** `rules` is a file's text, what a JSON file would hold, or `{ drafts }`. Ids count from 1. */
export function keyWith(rules, error, settings = {}) {
  const drafts =
    rules.drafts ?? readRules(typeof rules === 'string' ? rules : JSON.stringify(rules));
  const plugin = rulesPlugin(drafts.map((draft, index) => ({ ...draft, id: index + 1 })));
  return keyOf(error, settings, builtInPlugins().with(0, plugin));
}

export const matches = (rules, error) => keyWith(rules, error).marks.ruleIds !== undefined;

export const PYTHON = {
  stack: `Traceback (most recent call last):
  File "/srv/mill/flour/views.py", line 9, in order
    grind()
  File "/srv/mill/flour/stones.py", line 4, in grind
    get()
  File "/srv/mill/.venv/lib/python3.12/site-packages/requests/api.py", line 73, in get
    raise ConnectTimeout("Gave up after 30 s")
requests.exceptions.ConnectTimeout: Gave up after 30 s`,
};

export const NODE = {
  stack: `TypeError: oven is not a function
    at Oven.heat (/srv/bakery/src/kitchen/oven.js:4:9)
    at bake (/srv/bakery/src/kitchen/bake.js:8:3)
    at Layer.handle (/srv/bakery/node_modules/express/lib/layer.js:95:5)`,
};

export const JAVA = {
  stack: `java.lang.IllegalStateException: Ledger closed
\tat com.mill.Ledger.post(Ledger.java:12)
Caused by: java.io.IOException: Disk full
\tat com.mill.Journal.append(Journal.java:40)`,
};

export const NATIVE = {
  platform: 'native',
  type: 'SIGSEGV',
  frames: [
    { function: 'inflate', package: '/usr/lib/libz.so' },
    { function: 'mill::Sack::open', package: 'C:\\Mill\\Mill.exe' },
  ],
};
