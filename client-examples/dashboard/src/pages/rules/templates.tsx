import { graphql, useQuery } from '../../api';
import { Badge, Button, Card, Loaded } from '../../components';
import { Item, ItemList } from '../../components/item-list';
import { useSession } from '../../session/session';
import type { Draft } from './rule-editor';
import { RULES } from './rule-list';

const TEMPLATES = graphql(`
  query RuleTemplates {
    ruleTemplates {
      name
      format
      source
      note
      drop
    }
  }
`);

export function Templates({ onChoose }: { onChoose: (draft: Draft) => void }) {
  const saved = useQuery(RULES, { project: useSession().project.slug }).data?.rules;
  return (
    <Card title="Templates">
      <Loaded query={useQuery(TEMPLATES, {})}>
        {({ ruleTemplates }) => (
          <ItemList label="Rules for common noise">
            {ruleTemplates.map((rule) => (
              <Item
                key={rule.name}
                name={rule.name}
                badges={rule.drop && <Badge tone="danger">Drops</Badge>}
                actions={
                  saved?.some(({ source }) => source === rule.source) ? (
                    <Badge tone="success">Saved</Badge>
                  ) : (
                    <Button aria-label={`Preview ${rule.name}`} onClick={() => onChoose(rule)}>
                      Preview
                    </Button>
                  )
                }
              >
                <p className="muted small">{rule.note}</p>
              </Item>
            ))}
          </ItemList>
        )}
      </Loaded>
    </Card>
  );
}
