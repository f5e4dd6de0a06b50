import { graphql, useQuery } from '../../api';
import { Badge, Button, Card, EmptyState, Loaded } from '../../components';
import { Item, ItemList } from '../../components/item-list';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import type { Draft } from './rule-editor';

const SUGGESTIONS = graphql(`
  query RuleSuggestions($project: String!) {
    ruleSuggestions(project: $project, first: 10) {
      noise
      examples
      rule {
        name
        format
        source
        note
        drop
      }
    }
  }
`);

export function Suggestions({ onChoose }: { onChoose: (draft: Draft) => void }) {
  const { project, viewer } = useSession();
  return (
    <Card title="Suggestions">
      <Loaded query={useQuery(SUGGESTIONS, { project: project.slug })}>
        {({ ruleSuggestions }) =>
          ruleSuggestions.length === 0 ? (
            <EmptyState title="Nothing to suggest">
              Patterns appear here when several messages or URLs differ in one part.
            </EmptyState>
          ) : (
            <ItemList label="Suggested rules">
              {ruleSuggestions.map(({ rule, noise, examples }) => (
                <Item
                  key={rule.source}
                  name={<code>{rule.source}</code>}
                  badges={
                    <Badge tone="accent">
                      {counted(noise, rule.format === 'TRACKJS_URL' ? 'fewer URL' : 'fewer group')}
                    </Badge>
                  }
                  actions={
                    viewer.mayAdminister && (
                      <Button aria-label={`Preview ${rule.source}`} onClick={() => onChoose(rule)}>
                        Preview
                      </Button>
                    )
                  }
                >
                  {examples.slice(0, 3).map((example) => (
                    <p key={example} className="muted small truncate">
                      {example}
                    </p>
                  ))}
                </Item>
              ))}
            </ItemList>
          )
        }
      </Loaded>
    </Card>
  );
}
