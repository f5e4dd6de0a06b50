import { z } from 'sheaf/plugin';
import { builtInPlugins } from '../../plugins/index.js';

/** A matcher whose verdicts a test can foresee: it joins keys whose templates start with one word. */
export function firstWordMatcher() {
  return {
    name: 'first-word',
    version: 1,
    matcher() {
      const keys = [];
      const wordOf = ({ features }) => features.template.split(' ')[0];
      const near = (probe) =>
        keys
          .filter((key) => wordOf(key) === wordOf(probe))
          .map(({ id }) => ({ id, score: 0.9, reason: 'Same first word.' }));
      return {
        add: (key) => keys.push(key),
        match: (probe) =>
          near(probe).map((found) => ({ ...found, title: `${wordOf(probe)} <*>` }))[0],
        near,
      };
    },
  };
}

/** Joins keys with the same value of the tag that its options name, and quotes it wherever it can. */
export function sameTagMatcher() {
  return {
    name: 'same-tag',
    version: 1,
    options: z.object({ tag: z.string().default('incident') }),
    matcherReads: ({ options }) => ({ tags: [options.tag] }),
    matcher({ options }) {
      const keys = [];
      const valueOf = ({ values }) => values.tags[options.tag];
      const near = (probe) =>
        keys
          .filter((key) => valueOf(key) && valueOf(key) === valueOf(probe))
          .map(({ id }) => ({ id, score: 1, reason: `Both have ${valueOf(probe)}.` }));
      return {
        add: (key) => keys.push(key),
        match: (probe) =>
          near(probe).map((one) => ({ ...one, title: `All of ${valueOf(probe)}` }))[0],
        near,
      };
    },
  };
}

/** The built-in plugins that make keys, and that matcher. */
export const withFirstWordMatcher = () => [
  ...builtInPlugins().filter((plugin) => !plugin.matcher),
  firstWordMatcher(),
];
