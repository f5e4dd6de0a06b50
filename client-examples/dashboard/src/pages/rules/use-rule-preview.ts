import { graphql, useQuery } from '../../api';
import { useSettled } from '../../api/use-settled';
import type { PreviewRulesQuery, PreviewRulesQueryVariables } from '../../generated/graphql';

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
          enabled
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
      areRulesOff
      deleted {
        name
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

export function useRulePreview(
  variables: PreviewRulesQueryVariables,
  isBlank: boolean,
): RulePreviewState {
  const { settled, isTyping } = useSettled({ variables, isBlank });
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
