import { useEffect, useState } from 'react';
import { graphql, useQuery } from '../../api';
import type { PreviewRulesQuery, PreviewRulesQueryVariables } from '../../generated/graphql';

const PAUSE_MS = 400;

const PREVIEW = graphql(`
  query PreviewRules(
    $project: String!
    $drafts: [RuleInput!]
    $text: String
    $format: RuleFormat
    $replace: ID
    $replaceAll: Boolean
  ) {
    previewRules(
      project: $project
      drafts: $drafts
      text: $text
      format: $format
      replace: $replace
      replaceAll: $replaceAll
    ) {
      rules {
        rule {
          name
        }
        matches {
          count
          groupCount
          examples {
            title
            groupedUrl
            occurrence {
              message
              url
            }
          }
        }
      }
      dropped {
        count
      }
      regrouping {
        ...RegroupEffects
      }
    }
  }
`);

export interface RulePreviewState {
  result: PreviewRulesQuery['previewRules'] | undefined;
  /** It is never that of an earlier text, whose line and column would be wrong. */
  error: Error | null;
  isBehind: boolean;
}

/** Asks once the typing pauses, as each preview reads thousands of errors. */
export function useRulePreview(
  variables: PreviewRulesQueryVariables,
  isBlank: boolean,
): RulePreviewState {
  const [settled, setSettled] = useState({ variables, isBlank });
  const isTyping = JSON.stringify(variables) !== JSON.stringify(settled.variables);
  useEffect(() => {
    if (!isTyping) return undefined;
    const timer = setTimeout(() => setSettled({ variables, isBlank }), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [isTyping, variables, isBlank]);

  const query = useQuery(PREVIEW, settled.variables, {
    enabled: !settled.isBlank,
    keepPrevious: true,
  });
  if (isBlank) return { result: undefined, error: null, isBehind: false };
  const isBehind = isTyping || query.isFetching;
  return {
    result: query.error ? undefined : query.data?.previewRules,
    error: isBehind ? null : query.error,
    isBehind,
  };
}
